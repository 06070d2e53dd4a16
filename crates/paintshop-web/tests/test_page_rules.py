"""The page: the plant's rules and costs, today's state, and what happens when they collide."""

import pytest
import tomllib
from planner import as_csv, orders, rows_of
from playwright.sync_api import expect
from server import DATA, command_json

EVERY_KEY = """
version = 1
model_columns = ["Model"]
place_columns = ["Shift"]
strict = true
max_run = 20
purge_after = 9
purge_cost = 0.5
move_cost = 0.01
max_delay = 70
max_advance = 80
lock_first = 3
previous_color = "Silver"
allow_late = true
buffer = "4,4,6"
fill = 8
no_trades = true
buffer_moves = "moves.csv"
default_cost = 2
cost_table = "from,to,cost\\nSilver,Onyx Black,3\\n"
switch_money = 12.5
currency = "EUR"
switch_solvent = 1.5
switch_minutes = 0.5
columns = { color = "Color", due = "" }
headers = { order = ["Ref"] }

[[rule]]
name = "Spacing"
cars = { Sunroof = ["yes"], Drive = ["electric", "hybrid"] }
at_most = 1
in_any = 3
no_worse = true

[[rule]]
name = "Quota"
each = "Drive"
at_least = 2
at_most = 90
in_each = "Shift"
from = "07:00"
to = -5
weight = 2

[[rule]]
name = "Blocks"
cars = { Sunroof = [""] }
at_least = 1
in_each = 40
weight = 1

[[rule]]
name = "First"
cars = { Color = ["Silver"] }
before = {}
weight = 0.5

[[rule]]
name = "Runs"
each = "Color"
min_run = 3
weight = 1

[[rule]]
name = "Tools"
each = "Model"
change_cost = 0.25
"""
BANS = "from,to,cost\nBlack,White,x\n"


def small_day(planner, cars=30):
    return planner.write("day.csv", as_csv(orders(cars)))


def test_a_plant_file_with_every_key_is_saved_as_it_was_loaded(planner):
    planner.open(DATA / "assembly.csv", planner.write("ours.toml", EVERY_KEY))
    assert planner.plant_file() == tomllib.loads(EVERY_KEY)
    planner.unfold("remembered")
    expect(planner["#remembered"]).to_contain_text("Every warning stops the plan")
    planner.click("Forget: Every warning")
    assert "strict" not in planner.plant_file()


def test_todays_state_stays_out_of_the_plant_file_and_of_tomorrows_sheet(planner):
    planner.open(small_day(planner, 100))
    planner.fill("today", lock_first=80, previous_color="Red")
    planner.fill("rules", max_run=9)
    planner.solve()
    planner.checked_plan("--lock-first=80", "--previous-color=Red", "--max-run=9")
    saved = planner.plant_file()
    assert saved["max_run"] == 9 and not {"lock_first", "previous_color"} & saved.keys()
    planner.open(planner.write("tomorrow.csv", as_csv(orders(90, seed=2))))
    for key, value in {"lock_first": "", "previous_color": "", "max_run": "9"}.items():
        expect(planner[f"#{key}"]).to_have_value(value)


def test_pins_can_be_seen_and_undone_and_go_on_into_the_next_list(planner):
    # The rows are not in line order, so a plan's file has the pinned orders in other rows.
    header, *body = orders(60)
    planner.open(planner.write("day.csv", as_csv([header, *reversed(body)])))
    planner.solve()
    planner.unfold("orders")
    names = planner["#orders tbody th"].all_inner_texts()[:3]
    for name in names:
        planner.page.get_by_label(f"Pin {name}", exact=True).check()
    planner.solve(2)
    expect(planner.page.get_by_label(f"Pin {names[2]}", exact=True)).to_be_checked()
    planner.click(f"Unpin: {names[2]} ")
    planner.solve(3)

    def assert_pins_hold():
        planner.checked_plan()
        positions = {row["Order"]: int(row["Seq"]) for row in rows_of(planner.plan)}
        assert all(positions[name] == 2041 + int(name[1:]) for name in names[:2])
        expect(planner["#pins li"]).to_contain_text([f"{name} stays" for name in names[:2]])

    assert_pins_hold()
    planner.day = planner.write("now.csv", planner.plan.read_text())
    planner.click("Go on from this plan")
    expect(planner["#day-name"]).to_contain_text("day-plan.csv")
    planner.fill("rules", max_run=3)
    planner.solve()
    assert_pins_hold()


def test_any_order_can_be_found_and_pinned(planner):
    planner.open(small_day(planner))
    planner.fill("today", lock_first=5)
    planner.solve()
    planner.unfold("orders")
    planner["#order-filter"].fill("2042")
    expect(planner["#orders tbody tr"]).to_have_text(["K1BL Black20422042stays"])


@pytest.mark.parametrize("comes", ["before the sheet", "with the sheet", "with the costs"])
def test_the_costs_that_a_plant_file_names_are_asked_for_until_they_are_there(planner, comes):
    day, costs = small_day(planner), planner.write("bans.csv", BANS)
    plant = planner.write("plant.toml", 'costs = "bans.csv"')
    if comes == "before the sheet":
        planner.load_plant(plant)
        expect(planner["#problem"]).to_contain_text("bans.csv")
    others = {"before the sheet": [], "with the sheet": [plant], "with the costs": [plant, costs]}
    planner.open(day, *others[comes])
    if comes != "with the costs":
        planner["#solve"].click()
        expect(planner["#problem"]).to_be_focused()
        assert planner.plant_file()["costs"] == "bans.csv"
        planner.page.reload()
        planner.page.set_input_files("#awaited-costs-file", costs)
    expect(planner["#problem"]).to_have_count(0)
    planner.solve()
    expect(planner["#headline"]).to_contain_text("As given, the list has")
    planner.checked_plan("--plant", plant)
    assert planner.plant_file()["cost_table"] == BANS


def test_costs_are_edited_in_a_table_that_keeps_the_colors_of_other_days(planner):
    day = planner.write("day.csv", "Model,Color\nvan,Signal Red\nvan,Polar White\nvan,Gold\n")
    planner.open(day)
    planner.unfold("costs")
    planner.page.set_input_files("#costs-file", DATA / "costs.csv")
    expect(planner["#problem"]).to_contain_text("The costs do not fit this day")
    planner.click("Edit the costs")
    cell = planner.page.get_by_label
    expect(cell("From Signal Red to Polar White")).to_have_value("4")
    cell("From Gold to Polar White").fill("0,5")
    cell("From Polar White to Signal Red").fill("x")
    cell("An empty cell costs").fill("7")
    planner.page.keyboard.press("Escape")
    planner.solve()
    assert planner.checked_plan()["cost"] == 7.5
    saved = planner.plant_file()["cost_table"].splitlines()
    assert {"Onyx Black,Polar White,5", "Polar White,Signal Red,x"} < set(saved)


def test_a_list_with_forbidden_changes_is_said_to_break_the_rule(planner):
    day = planner.write("day.csv", "Model,Color\nvan,Black\nvan,White\nvan,Black\n")
    planner.open(
        day, planner.write("p.toml", 'cost_table = "from,to,cost\\nBlack,White,x\\nWhite,Black,4"')
    )
    planner.solve()
    said = "Cost 4 (1 switch). As given, the list has 1 forbidden change, first at row 3."
    expect(planner["#headline"]).to_have_text(said)


def test_a_rule_is_written_as_a_sentence_and_shows_its_violations_before_and_after(planner):
    rows = orders(60)
    planner.open(planner.write("day.csv", as_csv(rows)))
    planner.unfold("rules")
    planner.click("Add a rule")
    expect(planner[".rule summary"]).to_contain_text("At most 1 in any 3 cars with Sunroof = yes")
    expect(planner.page.get_by_label("The value of Sunroof").locator("option")).to_have_count(2)
    roofs = [row[4] == "yes" for row in rows[1:]]
    excess = [max(0, sum(roofs[start : start + 3]) - 1) for start in range(58)]
    expect(planner[".rule summary"]).to_contain_text(f"{sum(excess)} violations as given")
    planner.solve()
    expect(planner[".rule summary"]).to_contain_text("0 in plan 1")
    first = 2041 + next(start for start, count in enumerate(excess) if count)
    expect(planner["#violations"]).to_contain_text(f"The list as given broke it at {first}–")
    rule = '[[rule]]\ncars = { Sunroof = "yes" }\nat_most = 1\nin_any = 3'
    planner.checked_plan("--plant", planner.write("oracle.toml", rule))


def test_each_control_of_a_rule_sets_its_key(planner):
    planner.open(DATA / "assembly.csv")
    planner.unfold("rules")
    planner.click("Add a rule")
    control = planner.page.get_by_label

    def saved():
        [rule] = planner.plant_file()["rule"]
        return {key: value for key, value in rule.items() if key != "name"}

    control("What the rule asks").select_option("between")
    control("The most cars").fill("40")
    control("Where they are counted").select_option("column")
    control("The column of the place").select_option("Shift")
    control("The column", exact=True).select_option("Drive")
    control("The value of Drive").select_option("electric")
    planner.click("Add another value of Drive")
    control("The value of Drive").last.select_option("petrol")
    planner.click("Add a condition")
    control("From which car").fill("07:00")
    control("To which car").fill("-10")
    control("How strict").select_option("weight")
    control("The cost of a violation").fill("2,5")
    cars = {"Drive": ["electric", "petrol"], "Sunroof": ["yes"]}
    count = {"at_least": 1, "at_most": 40, "in_each": "Shift", "from": "07:00", "to": -10}
    assert saved() == {"cars": cars, "weight": 2.5, **count}

    planner.click("Remove the value petrol")
    planner.click("Remove the condition on Sunroof")
    control("What the rule asks").select_option("before")
    planner.page.get_by_text("with…").click()
    before = {"cars": {"Drive": ["electric"]}, "before": {"Sunroof": ["yes"]}}
    assert saved() == before | {"weight": 2.5}
    control("What the rule asks").select_option("min_run")
    control("Which cars").select_option("each")
    control("The column", exact=True).select_option("Color")
    control("How strict").select_option("no_worse")
    assert saved() == {"each": "Color", "min_run": 3, "no_worse": True}
    control("What the rule asks").select_option("change_cost")
    assert saved() == {"each": "Color", "change_cost": 3}
    control("The rule's name").fill("Tools")
    planner.click("Delete Tools")
    planner["#undo"].click()
    assert saved() == {"each": "Color", "change_cost": 3}
    planner.click("Delete Tools")
    assert "rule" not in planner.plant_file()


def test_a_rule_that_does_not_fit_the_sheet_is_left_out_for_one_day_only(planner):
    planner.open(small_day(planner), DATA / "assembly.toml")
    planner.load_plant(planner.write("again.toml", (DATA / "assembly.toml").read_text()))
    planner.wait_until_read()
    expect(planner["#problem li"]).to_contain_text(["Batteries", "Tow bars"])
    for left in [1, 0]:
        planner.page.get_by_text("Leave this rule out today").first.click()
        expect(planner["#problem li"]).to_have_count(left)
    planner.solve()
    assert len(planner.checked_plan()["rules"]) == 1 and len(planner.plant_file()["rule"]) == 3


TIMED = "Seq,Time,Due,Earliest,Locked,Model,Color\n" + "".join(
    f"{2041 + car},2027-03-16 06:0{car},{{{2 * car}}},{{{2 * car + 1}}},,van,{color}\n"
    for car, color in enumerate(["Black", "Black", "White"])
)
ROOFS = "Model,Color,Sunroof\nvan,Black,yes\nvan,White,yes\n"
BAN_TABLE = 'cost_table = "from,to,cost\\nBlack,White,x"\n'


@pytest.mark.parametrize(
    ("day", "plant", "offer"),
    [
        (ROOFS, '[[rule]]\ncars = { Sunroof = "yes" }\nat_most = 1', "Let it be broken"),
        ("Model,Color\nvan,Red\nvan,Red\n", "max_run = 1", "Allow longer runs"),
        (ROOFS, BAN_TABLE + "lock_first = 1", "Allow them today"),
        (ROOFS, BAN_TABLE + "lock_first = 1", "Let these cars move too"),
        (ROOFS, BAN_TABLE + 'previous_color = "Black"', "Clean the nozzle"),
        (ROOFS, BAN_TABLE + "max_delay = 0", "Lift this limit"),
        (ROOFS, BAN_TABLE + "max_advance = 0", "Lift this limit"),
        ("Model,Color,Locked\nvan,Black,x\nvan,White,\n", BAN_TABLE, "Ignore the column of locks"),
        (
            TIMED.format("", "", "2027-03-16 06:00", "", "2027-03-16 06:00", ""),
            "version = 1",
            "Allow late",
        ),
        (TIMED.format("", 2043, "", 2043, "", ""), "version = 1", "Ignore them today"),
    ],
)
def test_one_click_eases_a_rule_that_collides_for_today(planner, day, plant, offer):
    planner.open(planner.write("day.csv", day), planner.write("plant.toml", plant))
    before = planner.plant_file()
    planner.solve(None)
    # The same file again gives the rules other ids, which the offers must follow.
    planner.load_plant(planner.write("again.toml", plant))
    planner.click(offer)
    planner.expect_plan(1)
    planner.checked_plan()
    assert planner.plant_file() == before


def test_colliding_rules_are_marked_at_the_sheets_own_position(planner):
    rows = [["Seq", "Model", "Color"]]
    # The first 80 cars have a forbidden change, which is history. What follows them cannot be.
    colors = ["Black", "White"] + ["Red", "Blue"] * 38 + ["Red", "Black", "White", "Black"]
    rows += [[2041 + car, f"m{car}", color] for car, color in enumerate(colors)]
    planner.open(planner.write("day.csv", as_csv(rows)), planner.write("p.toml", BAN_TABLE))
    planner.fill("today", lock_first=80)
    planner.fill("rules", max_run=5)
    planner.solve(None)
    expect(planner["#no-plan"]).to_contain_text("Seq 2121")
    expect(planner["#no-plan li span"]).to_have_text(["The forbidden changes"])
    expect(planner["details:has(> summary .flag) > summary .title"]).to_have_text(["Costs"])
    planner.click("Allow them today")
    planner.expect_plan(1)
    planner.click("Undo: Forbidden changes")
    expect(planner["#badge"]).to_have_text("Outdated")


def test_an_old_plan_is_marked_as_outdated_and_never_as_optimal(planner):
    planner.open(planner.write("day.csv", "Model,Color\nvan,Red\nvan,Blue\nvan,Red\nvan,Red\n"))
    planner.solve()
    expect(planner["#badge"]).to_have_text("Optimal")
    planner.fill("rules", max_run=1)
    planner.solve(None)
    expect(planner["#badge"]).to_have_text("Outdated")
    expect(planner["#plan"]).not_to_contain_text("optimal", ignore_case=True)
    expect(planner["#stop"]).to_have_count(0)
    planner.click("Go back to its rules")
    expect(planner["#badge"]).to_have_text("Optimal")
    planner["#undo"].click()
    expect(planner["#max_run"]).to_have_value("1")


def test_enter_after_a_correction_searches_and_a_folded_mistake_is_shown(planner):
    planner.open(small_day(planner), planner.write("plant.toml", "strict = true"))
    planner.fill("today", previous_color="Bleu")
    expect(planner["#problem"]).to_contain_text("Bleu")
    planner.fill("today", previous_color="Blue")
    planner.page.keyboard.press("Enter")
    planner.expect_plan(1)

    planner.fill("costs", purge_after="2.5")
    planner["#costs > summary"].click()
    planner["#solve"].click()
    expect(planner["#error"]).to_contain_text("The run before a purge must be a whole number")
    expect(planner["#purge_after"]).to_be_focused()


def test_savings_are_shown_from_what_a_switch_takes(planner):
    planner.open(DATA / "orders.csv")
    planner.solve()
    planner.fill("savings", switch_money="12,5", currency="EUR", switch_solvent=2, switch_minutes=1)
    expect(planner["#other-prices"]).to_be_visible()
    expect(planner["#badge"]).to_have_text("Optimal")
    planner.solve(2)
    for saved in ["875 EUR money saved", "140 L solvent saved", "70 min booth time saved"]:
        expect(planner[".tiles"]).to_contain_text(saved)
    assert "875 EUR" in planner.download("Printable report").read_text()


def test_a_limit_on_moves_is_chosen_from_what_each_is_worth(planner):
    planner.open(small_day(planner))
    planner.unfold("moves")
    planner.click("What is a limit worth?")
    expect(planner["#tradeoff tbody tr"]).to_have_count(7)
    planner.click("Use: 15 places")
    planner.solve()
    best = command_json("solve", planner.day, "--max-shift", 15)["switches"]
    assert planner.checked_plan("--max-shift", 15)["switches"] == best


def test_the_whole_day_can_be_reordered_and_orders_may_be_late(planner):
    planner.open(small_day(planner))
    planner.unfold("moves")
    planner["#mode-reorder"].check()
    planner["#allow_late"].check()
    planner.solve()
    assert planner.checked_plan("--reorder", "--allow-late")["switches"] == 3


def test_both_coats_and_two_tone_cars_can_be_chosen(planner):
    rows = "van,Red,grey,Black\nvan,Blue,dark,\nvan,Red,grey,\n"
    planner.open(planner.write("day.csv", f"Model,Color,Filler,Roof color\n{rows}"))
    planner.unfold("costs")
    planner["#coat"].select_option("both")
    planner.solve()
    assert planner.checked_plan("--coat", "both")["filler_switches"] == 1
    planner["#coat"].select_option("")
    planner["#two_tone"].check()
    planner.solve(2)
    assert planner.checked_plan("--two-tone")["switches"] == 2


def test_a_workbook_with_both_the_orders_and_the_costs_replaces_yesterdays_sheet(planner):
    planner.open(small_day(planner))
    tabs = {"Costs": [["from", "to", "cost"], ["Black", "White", "x"]], "Orders": orders(20)}
    plant = planner.write("plant.toml", 'costs = "week.xlsx"')
    planner.open(planner.write("week.xlsx", tabs), plant)
    expect(planner["#costs > summary"]).to_contain_text("1 forbidden change")
    planner.solve()
    planner.checked_plan("--plant", plant)


def test_pins_and_going_on_end_when_a_plant_file_names_another_tab(planner):
    week = planner.write("week.xlsx", {"Mon": orders(30), "Tue": orders(20, seed=2)})
    planner.open(week, planner.write("mon.toml", 'sheet = "Mon"'))
    planner.solve()
    planner.unfold("orders")
    planner["#orders [type=checkbox]"].last.check()
    planner.page.set_input_files("#plant-file", planner.write("tue.toml", 'sheet = "Tue"'))
    expect(planner["#notice"]).to_contain_text("The pins belonged to another tab")
    expect(planner["#go-on, #pins li, #orders [type=checkbox]"]).to_have_count(0)


def test_the_list_as_given_counts_the_change_from_the_nozzle_as_its_plan_does(planner):
    planner.open(planner.write("day.csv", "Model,Color\nvan,Red\nvan,Blue\nvan,Red\n"))
    planner.fill("today", previous_color="Blue")
    expect(planner["#as-given"]).to_contain_text("The list has 3 switches")
    planner.solve()
    expect(planner["#headline"]).to_contain_text("down from 3")


def test_a_new_value_for_an_eased_rule_ends_the_easing(planner):
    planner.open(planner.write("day.csv", ROOFS), planner.write("p.toml", BAN_TABLE))
    planner.fill("today", lock_first=1)
    planner.solve(None)
    planner.click("Let these cars move too")
    planner.expect_plan(1)
    expect(planner["label:has(#lock_first)"]).to_contain_text("Eased today")
    planner.fill("today", lock_first=2)
    expect(planner["#exceptions li"]).to_have_count(0)
    planner.solve(2)
    assert planner.checked_plan("--lock-first", 2)["moved"] == 0


def test_pins_that_collide_can_be_eased_and_stay_in_the_list(planner):
    planner.open(planner.write("day.csv", "Model,Color\nvan,Red\nvan,Red\nvan,Blue\n"))
    planner.solve()
    planner.unfold("orders")
    planner["#order-filter"].fill("Row 4")
    planner.page.get_by_label("Pin Row 4").check()
    planner.fill("rules", max_run=1)
    planner.solve(None)
    planner.click("Let the pinned orders move")
    planner.expect_plan(2)
    expect(planner["#pins li"]).to_have_count(1)
    assert planner.checked_plan()["switches"] == 2


def test_loading_costs_over_a_typed_table_can_be_undone(planner):
    planner.open(small_day(planner), planner.write("p.toml", BAN_TABLE))
    planner.unfold("costs")
    planner.page.set_input_files("#costs-file", DATA / "costs.csv")
    expect(planner["#notice"]).to_contain_text("costs.csv")
    planner["#undo"].click()
    expect(planner["#costs > summary"]).to_contain_text("1 forbidden change")


def test_going_on_from_a_plan_that_knew_nothing_of_todays_locks_says_so(planner):
    planner.open(small_day(planner))
    planner.solve()
    planner.fill("today", lock_first=10)
    planner.click("Go on from this plan")
    expect(planner["#notice"]).to_contain_text("Today's now count in this plan's order")
