"""The page: from the sample to a download, and what it shows of a plan."""

import itertools
import subprocess

from planner import SCREEN, as_csv, orders, rows_of
from playwright.sync_api import expect
from server import DATA, command_json, hard_day

TITLES_IN_EACH = "all => all.map(own => [...own.querySelectorAll('[title]')].map(own => own.title))"


def is_on_screen(element):
    box = element.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= SCREEN["height"]


def test_three_clicks_lead_from_the_sample_to_a_checked_plan(planner):
    planner.day = DATA / "orders.csv"
    planner.click("Try the sample day")
    planner.click("Solve")
    planner.expect_plan(1)
    assert planner.checked_plan("--strict")["switches"] == 61
    assert planner.plan.name == "sample-day-plan.csv"
    assert planner.download("Printable report").name == "sample-day-plan.html"


def test_a_search_is_started_stopped_and_downloaded_by_keyboard(planner):
    press = planner.page.keyboard.press
    planner.open(planner.write("day.csv", hard_day().decode()))
    for key in ["Shift+Tab", "End", "Tab", "Enter"]:
        press(key)
    expect(planner["#headline"]).to_contain_text("So far")
    press("Shift+Tab")
    press("Enter")
    planner.expect_plan(1)
    expect(planner["#solve"]).to_be_focused()
    for _ in range(6):
        press("Tab")
    with planner.page.expect_download():
        expect(planner["#download-plan"]).to_be_focused()
        press("Enter")


def test_a_download_during_a_search_gives_the_best_plan_so_far(planner):
    planner.open(planner.write("day.csv", hard_day().decode()))
    planner["#seconds"].select_option("120")
    planner["#solve"].click()
    expect(planner["#badge"]).to_have_text("Searching")
    planner.checked_plan("--strict")


def test_1500_cars_fit_the_screen_and_can_be_read_without_color(planner):
    planner.open(planner.write("day.xlsx", {"List": orders(1500)}))
    planner.fill("moves", max_delay=50)
    planner.solve()
    assert is_on_screen(planner["#download-plan"]) and is_on_screen(planner[".axis"])
    assert planner.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    switches = planner.checked_plan("--max-delay", 50)["switches"]
    assert planner[".strip .ticks"].last.get_attribute("d").count("M") == switches
    planner.page.locator(".legend").get_by_role("button", name="White").click()
    fills = (
        planner[".strip"]
        .last.locator("[fill]")
        .evaluate_all("all => all.map(own => own.attributes.fill.value)")
    )
    assert sorted(fills.count(fill) for fill in set(fills)) == [1, 3]


def test_every_control_has_a_name(planner):
    planner.open(DATA / "assembly.csv", DATA / "assembly.toml")
    planner.fill("moves", max_delay=400)
    planner.solve()
    while (folded := planner["details:not([open]) > summary"]).count():
        folded.first.click()
    tree = planner["#app"].aria_snapshot()
    kinds = (
        "- textbox",
        "- combobox",
        "- checkbox",
        "- button",
        "- radio ",
        "- img",
        "- searchbox",
    )
    controls = [
        line.strip(" '") for line in tree.splitlines() if line.strip(" '").startswith(kinds)
    ]
    assert len(controls) > 80 and [own for own in controls if '"' not in own] == []


def test_each_day_of_each_line_has_its_figures_strips_and_a_printed_run_list(planner):
    header, *body = orders(120)
    parts = list(itertools.product(["North", "South"], ["2027-03-15", "2027-03-16", "2027-03-17"]))
    rows = [["Line", "Day", *header]] + [[*parts[car // 20], *row] for car, row in enumerate(body)]
    planner.open(planner.write("week.csv", as_csv(rows)))
    expect(planner["#warnings"]).to_contain_text('"Line" is taken for the paint line')
    planner.click("Confirm Line")
    expect(planner["#warnings"]).to_have_count(0)
    planner.solve()
    figures = planner.checked_plan()["parts"]
    words = "{line}, {day} 20 cars, {switches} switches, from {given_switches}"
    expect(planner["#plan .part p"]).to_have_text([words.format(**own) for own in figures])
    expect(planner["#plan .strip"]).to_have_count(12)

    planner.unfold("run-list")
    planner["#run-list-part"].select_option(label="South, 2027-03-16")
    runs = [
        list(run)
        for _, run in itertools.groupby(rows_of(planner.plan)[80:100], lambda row: row["Color"])
    ]
    spans = ["–".join(dict.fromkeys([run[0]["Seq"], run[-1]["Seq"]])) for run in runs]
    expect(planner["#run-list .positions"]).to_have_text(spans)

    planner["#run-list-part"].select_option("-1")
    planner.page.evaluate("window.print = () => {}")
    planner.click("Print the run list")
    paper = subprocess.run(
        ["pdftotext", "-", "-"], input=planner.page.pdf(), capture_output=True, check=True
    )
    sheets = paper.stdout.decode().split("\f")[:-1]
    assert [sheet.splitlines()[0] for sheet in sheets] == [f"Run list: {a}, {b}" for a, b in parts]
    assert spans[0] in sheets[4] and "Outdated" not in sheets[4]
    planner.fill("today", lock_first=5)
    planner.click("Print the run list")
    expect(planner["#printed h3"]).to_contain_text(["Outdated"] * 6)


def test_earlier_plans_stay_in_a_list_and_two_are_compared(planner):
    planner.open(planner.write("day.csv", as_csv(orders(60))))
    planner.solve()
    first = planner.checked_plan("--strict")
    planner.fill("moves", max_delay=2)
    planner.solve(2)
    second = planner.checked_plan("--max-delay", 2)
    planner.unfold("plans")
    planner.click("Compare with plan 1")
    rows = planner["#comparison tbody tr"].all_inner_texts()
    assert f"Switches\t{first['switches']}\t{second['switches']}" in rows
    assert "The limit on coming later\t–\t2" in rows
    others = sum(a != b for a, b in zip(first["source"], second["source"], strict=True))
    expect(planner["#comparison"]).to_contain_text(f"different orders in {others} places")
    planner.click("Show plan 1")
    assert planner.checked_plan("--strict")["source"] == first["source"]


def test_the_lanes_on_the_slider_are_those_of_a_conveyor_that_makes_the_plan(planner):
    planner.open(planner.write("day.csv", as_csv(orders(40))))
    planner.unfold("moves")
    planner["#mode-buffer"].check()
    planner.fill("moves", buffer="3 × 2", fill=5)
    planner["#no_trades"].check()
    planner.solve()
    painted = [row["Order"] for row in rows_of(planner.download("Download the plan"))]
    result = planner.download("Download the result")
    flags = ["--buffer", "3x2", "--fill", 5, "--no-trades"]
    assert command_json("check", planner.day, result, *flags)["orders"] == painted
    steps = rows_of(planner.download("Download the conveyor's steps"))

    planner["#moment"].focus()
    lanes = [[], [], []]
    for step in steps:
        lane = lanes[int(step["lane"]) - 1]
        if step["action"] == "store":
            lane.append(step["order"])
            continue
        position = 2040 + int(step["place"])
        expect(planner["#lanes-now"]).to_contain_text(f"Next is position {position}")
        shown = planner[".lane ol"].evaluate_all(TITLES_IN_EACH)
        assert [[title.split(",")[0] for title in titles] for titles in shown] == lanes
        assert lane.pop(0) == painted[position - 2041]
        planner.page.keyboard.press("ArrowRight")
    assert len(steps) == 80
