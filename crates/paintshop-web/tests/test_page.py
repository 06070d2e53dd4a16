"""The page in Chromium, from upload to download."""

import json
import random
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
import tomllib
from playwright.sync_api import expect, sync_playwright

HOSTILE = ["<img src=x onerror=window.hacked=1>", '"></style><script>window.hacked=1</script>']
UNPROVED_DAY = Path(__file__).resolve().parents[3] / "data" / "day.csv"
expect.set_options(timeout=60_000)


@pytest.fixture
def page(server):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium")
        assert chromium, "these tests need Chromium"
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda log: "Content Security" in log.text and faults.append(log.text))
        page.on("request", lambda sent: server.url[:-1] in sent.url or faults.append(sent.url))
        page.goto(server.url)
        yield page
        assert not faults and page.evaluate("window.hacked") is None
        assert page.locator("main img, main script").count() == 0


def download(page, button, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def solve(page):
    page.select_option("#seconds", "2")
    page.click("#solve")
    expect(page.locator("#save-plan")).to_be_visible()


def test_a_hostile_workbook_goes_from_upload_to_a_plan_that_passes_check(page, tmp_path):
    draw, book = random.Random(1).choice, openpyxl.Workbook()
    book.active.append(["Order", "Model", HOSTILE[0], "Seq"])
    for car in range(1, 1501):
        colors = [*HOSTILE, "Signal Red", "Blue", "White"]
        book.active.append(
            [f"{HOSTILE[1]}{car}", draw([*HOSTILE, "van", "bus"]), draw(colors), car]
        )
    day = tmp_path / f"{HOSTILE[0]}.xlsx"
    book.save(day)

    page.set_input_files("#file", day)
    expect(page.locator("#problem")).to_contain_text('there is no column "color"')
    page.select_option("#role-2", "color")
    expect(page.locator("#file-name")).to_contain_text("1500 cars, 4 models, 5 colors")
    page.fill("[name=max_delay]", "50")
    page.fill("[name=lock_first]", "10")
    solve(page)
    expect(page.locator(".legend")).to_contain_text(HOSTILE[1])

    page.click("#moves summary")
    position = int(page.locator("tr[data-position]").first.get_attribute("data-position"))
    page.locator("#moves input").first.check()
    expect(page.locator("#status")).to_contain_text("The rules have changed")
    solve(page)
    plan = download(page, "Download the plan", tmp_path)
    plant = download(page, "Save the plant file", tmp_path)
    check = ["paintshop", "check", day, plan, "--plant", plant, "--json"]
    checked = json.loads(subprocess.run(check, capture_output=True, check=True).stdout)
    expect(page.locator("#status")).to_contain_text(f"{checked['switches']} switches, down from")
    assert checked["max_delay"] <= 50 and checked["source"][position - 1] == position
    assert "<script" not in download(page, "Download the printable page", tmp_path).read_text()

    page.reload()
    page.set_input_files("#plant-file", plant)
    expect(page.locator("[name=max_delay]")).to_have_value("50")
    page.set_input_files("#file", day)
    expect(page.locator("#file-name")).to_contain_text("1500 cars")


def test_the_sample_day_is_planned_by_keyboard_and_ends_in_a_proof(page):
    for key in ["Tab", "Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#curve circle")).to_have_count(7)
    page.fill("[name=max_delay]", "60")
    page.fill("[name=max_advance]", "60")
    page.select_option("#seconds", "120")
    page.locator("#solve").focus()
    page.keyboard.press("Enter")
    expect(page.locator("#save-plan")).to_be_visible()
    expect(page.locator("main")).to_contain_text("optimal")
    page.click("#adopt")
    expect(page.locator("#file-name")).to_contain_text("sample-day-plan.csv")


def test_a_search_is_stopped_by_keyboard(page):
    page.set_input_files("#file", UNPROVED_DAY)
    page.select_option("#seconds", "120")
    page.locator("#solve").focus()
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("So far")
    for key in ["Tab", "Enter"]:
        page.keyboard.press(key)
    expect(page.locator("#save-plan")).to_be_visible()


def test_a_problem_is_shown_at_its_row_and_costs_go_into_the_plant_file(page, tmp_path):
    day = tmp_path / "day.csv"
    day.write_text("Model,Color\n" + "van,red\n" * 30 + "van,\n")
    page.set_input_files("#file", day)
    expect(page.locator(".wrong").first).to_contain_text("32")
    day.write_text("Model,Color\nvan,red\nvan,blue\n")
    page.set_input_files("#file", day)
    (tmp_path / "costs.csv").write_text("from,to,cost\nred,blue,x\nblue,red,7\n")
    page.set_input_files("#costs-file", tmp_path / "costs.csv")
    expect(page.locator("#costs-state")).to_contain_text("is set")
    plant = download(page, "Save the plant file", tmp_path)
    solved = subprocess.run(["paintshop", "solve", day, "--plant", plant], capture_output=True)
    assert b"Cost 7" in solved.stdout
    page.fill("[name=lock_first]", "1")
    page.click("#solve")
    expect(page.locator("#failure")).to_contain_text("Proved impossible")


def test_keys_of_a_plant_file_that_the_page_has_no_field_for_hold_and_are_saved(page, tmp_path):
    plant, day = tmp_path / "ours.toml", tmp_path / "day.csv"
    plant.write_text('strict = true\nmax_run = 9\n[headers]\ncolor = ["Hue code"]\n')
    day.write_text("Model,Hue code\nvan,red\nvan,blue\nvan,red\n")
    page.set_input_files("#plant-file", plant)
    expect(page.locator("[name=max_run]")).to_have_value("9")
    page.set_input_files("#file", day)
    expect(page.locator("#file-name")).to_contain_text("3 cars, 1 model, 2 colors")
    saved = tomllib.loads(download(page, "Save the plant file", tmp_path).read_text())
    assert (saved["strict"], saved["headers"]) == (True, {"color": ["Hue code"]})


def test_closing_the_tab_frees_its_job(page, server):
    page.set_input_files("#file", UNPROVED_DAY)
    page.select_option("#seconds", "120")
    with page.expect_response("**/jobs?*") as started:
        page.click("#solve")
    job = started.value.json()["id"]
    expect(page.locator("#status")).to_contain_text("So far")
    page.reload()
    for _ in range(100):
        if server.call("GET", f"jobs/{job}")[0] == 404:
            return
        page.wait_for_timeout(100)
    pytest.fail("the job is still there")


def test_a_plants_own_rules_hold_on_the_page_and_are_saved_with_it(page, tmp_path):
    day, plant = (UNPROVED_DAY.with_name(name) for name in ["assembly.csv", "assembly.toml"])
    page.set_input_files("#plant-file", plant)
    expect(page.locator("[name=max_run]")).to_have_value("20")
    page.set_input_files("#file", day)
    expect(page.locator("#file-name")).to_contain_text("480 cars")
    solve(page)
    expect(page.locator(".rule").first).to_contain_text("Sunroof station")
    plan = download(page, "Download the plan", tmp_path)
    for rules in [plant, download(page, "Save the plant file", tmp_path)]:
        check = ["paintshop", "check", day, plan, "--plant", rules, "--json"]
        assert len(json.loads(subprocess.check_output(check))["rules"]) == 3
