"""The page: a reload, a restarted server and a failed request lose nothing."""

import json
from pathlib import Path

from planner import as_csv, orders
from playwright.sync_api import expect
from server import DATA, hard_day

FIXTURES = Path(__file__).with_name("fixtures")
# A fixture has the records of the browser's database, with each file's bytes in Base64.
STORE = """async (records) => {
    const bytes = (base64) => Uint8Array.from(atob(base64), (char) => char.charCodeAt(0)).buffer;
    const revive = (_, value) => (value?.base64 ? bytes(value.base64) : value);
    const opening = indexedDB.open("paintshop /");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction("records", "readwrite");
    for (const [key, value] of Object.entries(JSON.parse(records, revive))) {
        transaction.objectStore("records").put(value, key);
    }
    await new Promise((resolve) => (transaction.oncomplete = resolve));
}"""


def start_long_search(planner):
    """Returns the switches of a plan that the search has shown."""
    planner.open(planner.write("day.csv", hard_day().decode()))
    planner["#seconds"].select_option("120")
    planner["#solve"].click()
    expect(planner["#headline"]).to_contain_text("down from")
    return int(planner[".tiles b"].first.inner_text())


def test_a_reload_and_the_back_button_keep_all_work(planner, server):
    planner.open(DATA / "assembly.csv", DATA / "assembly.toml")
    planner.fill("today", lock_first=7)
    planner.solve()
    planner.fill("costs", purge_after="half typed")
    before = planner["#app"].aria_snapshot()
    planner.page.reload()
    planner.expect_plan(1)
    assert planner["#app"].aria_snapshot() == before
    planner.page.goto(f"{server.url}icon.svg")
    planner.page.go_back()
    planner.expect_plan(1)
    assert planner["#app"].aria_snapshot() == before


def test_a_plan_outlives_its_server_and_a_new_server_gets_the_sheet_again(planner, server):
    planner.open(planner.write("day.xlsx", {"List": orders(50)}))
    planner.solve()
    server.kill()
    planner.checked_plan("--strict")
    planner.fill("rules", max_run=4)
    expect(planner["#outage"]).to_contain_text("The paintshop program does not answer")
    planner["#solve"].click()
    server.start()
    planner.expect_plan(2)
    expect(planner["#outage"]).to_have_count(0)
    planner.checked_plan("--max-run", 4)


def test_a_search_goes_on_through_a_reload_and_a_restart_from_its_best_plan(planner, server):
    start_long_search(planner)
    planner.page.reload()
    expect(planner["#badge"]).to_have_text("Searching")
    server.kill()
    expect(planner["#outage"]).to_be_visible()
    best = int(planner[".tiles b"].first.inner_text())
    with planner.page.expect_request("**/jobs?*") as started:
        server.start()
    assert len(started.value.post_data_json["start"]["colors"]) == 600
    planner.click("Stop and keep")
    planner.expect_plan(1)
    assert planner.checked_plan("--strict")["switches"] <= best


def test_a_poll_that_fails_is_tried_again_and_the_plan_stays(planner):
    start_long_search(planner)
    for fail in [
        lambda route: route.abort(),
        lambda route: route.fulfill(status=502, body="<html>"),
    ]:
        planner.page.route("**/status", fail)
        expect(planner["#outage"]).to_contain_text("does not answer")
        expect(planner["#headline"]).to_contain_text("So far")
        planner.page.unroute_all()
        expect(planner["#outage"]).to_have_count(0)
    planner.click("Stop and keep")
    planner.expect_plan(1)


def test_a_search_can_be_given_up_while_the_server_is_gone(planner, server):
    start_long_search(planner)
    server.kill()
    planner.click("Give up the search")
    expect(planner["#as-given"]).to_be_visible()


def test_a_second_tab_takes_over_and_the_first_can_take_back(planner, server):
    planner.open(planner.write("day.csv", as_csv(orders(20))))
    second = planner.page.context.new_page()
    second.goto(server.url)
    second.fill("#lock_first", "4")
    expect(second.locator("[aria-busy]")).to_have_count(0)
    planner.click("Go on here")
    expect(planner["#lock_first"]).to_have_value("4")
    expect(second.locator("main")).to_contain_text("Open in another tab")


def test_version_1_of_the_stored_work_opens_whole(planner):
    expect(planner[".drop"]).to_be_visible()
    planner.page.evaluate(STORE, (FIXTURES / "stored-v1.json").read_text())
    planner.page.reload()
    planner.day = FIXTURES / "stored-v1.csv"
    planner.expect_plan(2)
    expect(planner["#badge"]).to_have_text("Optimal")
    expect(planner["#pins"]).to_contain_text("K1 stays at 2042")
    expect(planner["#exceptions"]).to_contain_text("A run may be longer")
    assert planner.checked_plan()["rules"][0]["name"] == "Sunroofs"
    assert planner.plant_file()["columns"] == {"color": "Finish"}
    planner.solve(3)


def test_work_of_a_later_release_is_left_as_it_is_and_the_page_says_so(planner):
    expect(planner[".drop"]).to_be_visible()
    planner.page.evaluate(STORE, json.dumps({"state": {"version": 2}}))
    for _ in range(2):
        planner.page.reload()
        planner.click("Try the sample day")
        planner.wait_until_read()
        expect(planner["#cannot-store"]).to_be_visible()
