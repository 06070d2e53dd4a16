"""The page: choosing a sheet, and saying what its columns mean."""

from planner import as_csv, orders
from playwright.sync_api import expect
from server import DATA

UNKNOWN = ("Lfd", "Kennung", "Karosse", "Ausführung", "Dach")
SAMPLE = DATA / "orders.csv"


def test_a_role_that_is_taken_back_returns_to_the_right_column_also_in_later_sheets(planner):
    planner.open(SAMPLE)
    planner.role("Dealer").select_option("due")
    expect(planner.role("Due date")).to_have_value("travels")
    planner.role("Dealer").select_option("travels")
    expect(planner.role("Due date")).to_have_value("due")

    # Arrow keys give the column every role in turn.
    planner.role("Dealer").focus()
    for key in ["ArrowDown"] * 16 + ["ArrowUp"] * 16:
        planner.page.keyboard.press(key)
        planner.wait_until_read()
    planner.open(planner.write("later.csv", SAMPLE.read_text()))
    assert planner.plant_file()["columns"] == {}
    planner.solve()
    assert planner.checked_plan("--strict")["switches"] == 61


def test_a_column_that_was_named_has_its_role_again_when_another_gives_it_back(planner):
    planner.open(planner.write("day.csv", as_csv(orders(20, UNKNOWN))))
    planner.role("Karosse").select_option("model")
    planner.role("Ausführung").select_option("color")
    planner.role("Dach").select_option("color")
    expect(planner["#day-name"]).to_contain_text("2 colors")
    planner.role("Dach").select_option("travels")
    expect(planner["#day-name"]).to_contain_text("4 colors")


def test_two_roles_that_are_set_before_the_server_answers_both_hold(planner):
    planner.open(planner.write("day.csv", as_csv(orders(20, UNKNOWN))))
    held = []
    planner.page.route("**/preview", lambda route: held.append(route))
    for header, role in [("Karosse", "model"), ("Ausführung", "color"), ("Dach", "model")]:
        planner.role(header).select_option(role)
    planner.page.unroute_all()
    expect(planner["#columns > summary"]).to_contain_text("Model: Karosse + Dach · Color: Ausführ")


def test_a_second_column_of_the_model_that_is_taken_back_leaves_nothing_behind(planner):
    planner.open(SAMPLE)
    for role in ["model", "travels"]:
        planner.role("Dealer").select_option(role)
        planner.wait_until_read()
    assert planner.plant_file()["model_columns"] == []


def test_each_tab_is_a_day_of_its_own_whose_work_comes_back(planner):
    planner.open(planner.write("week.xlsx", {"Mon": orders(30), "Tue": orders(20, seed=2)}))
    expect(planner["#problem"]).to_contain_text("Which tab is to be planned?")
    planner.fill("today", previous_color="Red")
    planner["#problem"].get_by_role("button", name="Mon").click()
    planner.solve()
    planner.unfold("orders")
    planner["#orders [type=checkbox]"].last.check()
    planner.fill("today", lock_first=9)
    planner.unfold("columns")
    planner["#tab"].select_option("Tue")
    expect(planner["#day-name"]).to_contain_text("20 cars")
    expect(planner["#plan, #pins li"]).to_have_count(0)
    expect(planner["#lock_first"]).to_have_value("")
    planner.solve()
    planner.click("Go on from this plan")
    expect(planner["#day-name"]).to_contain_text("week-plan.xlsx, Tue 20 cars")
    planner.unfold("columns")
    planner["#tab"].select_option("Mon")
    planner.expect_plan(1)
    expect(planner["#previous_color"]).to_have_value("Red")
    expect(planner["#pins li"]).to_have_count(1)
    expect(planner["#lock_first"]).to_have_value("9")


def test_saving_says_which_columns_of_another_kind_of_sheet_it_leaves_out(planner):
    for name in ["Fx", "Gx"]:
        planner.open(planner.write(f"{name}.csv", f"Model,{name}\nvan,red\nvan,blue\n"))
        planner.role(name).select_option("color")
    assert planner.plant_file()["columns"] == {"color": "Gx"}
    expect(planner["#notice"]).to_contain_text("leaves out “Fx”")


def test_an_instance_in_toml_is_a_day_whose_plan_cannot_become_the_list(planner):
    planner.open(DATA / "small.toml")
    planner.solve()
    planner.checked_plan("--strict")
    expect(planner["#go-on"]).to_have_count(0)


def test_the_only_color_column_cannot_lose_its_role_unnoticed(planner):
    planner.open(SAMPLE)
    planner.role("Color").select_option("travels")
    expect(planner["#problem"]).to_contain_text("No column is the color")


def test_choices_that_do_not_fit_another_sheet_are_explained_and_kept_for_later(planner):
    week = planner.write("week.xlsx", {"Mon": orders(20, UNKNOWN), "Tue": orders(30, UNKNOWN)})
    planner.open(week)
    planner.unfold("columns")
    planner["#tab"].select_option("Tue")
    planner.role("Karosse").select_option("model")
    planner.role("Ausführung").select_option("color")
    expect(planner["#day-name"]).to_contain_text("30 cars")

    planner.click("Sample")
    expect(planner["#day-name"]).to_contain_text("240 cars")
    expect(planner["#warnings"]).to_contain_text(
        "no column “Ausführung”, which was chosen as Color"
    )
    planner.open(planner.write("next.xlsx", {"Wed": orders(40, UNKNOWN)}))
    expect(planner["#day-name"]).to_contain_text("40 cars")
    expect(planner["main"]).not_to_contain_text("no column")


def test_a_plant_files_tab_that_a_workbook_lacks_is_explained(planner):
    plant = planner.write("plant.toml", 'sheet = "Tue"')
    planner.open(planner.write("day.xlsx", {"Wed": orders(20)}), plant)
    expect(planner["#warnings"]).to_contain_text("no tab “Tue”, so “Wed” is read")
    assert planner.plant_file()["sheet"] == "Tue"


def test_unknown_headers_show_the_largest_table_and_its_header_row_can_be_chosen(planner):
    header, *body = orders(240, UNKNOWN)
    side = [["Code", "Preis"], ["A", 1], ["B", 2]]
    rows = [["Plan for Monday"], [], header, *body[:37], [], *body[37:]]
    planner.open(planner.write("day.xlsx", {"Prices": side, "List": rows}))
    expect(planner["#problem"]).to_contain_text("Say under Columns")
    expect(planner["#tab"]).to_have_value("List")
    expect(planner["#header-row option:checked"]).to_have_text("Row 3, as found")
    planner["#header-row"].select_option("4")
    expect(planner.role("K0")).to_be_visible()
    planner["#header-row"].select_option("3")
    planner.role("Karosse").select_option("model")
    planner.role("Ausführung").select_option("color")
    expect(planner["#day-name"]).to_contain_text("240 cars")


def test_a_wide_sheets_roles_are_summed_up_in_one_line(planner):
    rows = [[f"Extra {column}" for column in range(60)] + ["Model", "Paint color"]]
    rows += [["a"] * 60 + ["van", color] for color in ["red", "blue"]]
    planner.open(planner.write("wide.csv", as_csv(rows)))
    expect(planner["#columns > summary"]).to_have_text("Columns Model · Color: Paint color")


def test_every_bad_row_is_shown_with_its_cells(planner):
    rows = orders(40)
    rows[10][3] = rows[30][3] = rows[35][2] = ""
    planner.open(planner.write("day.csv", as_csv(rows)))
    expect(planner["#problem li"]).to_contain_text(["Row 11", "Row 31", "K34 | (empty)"])
    planner["#solve"].click()
    expect(planner["#problem"]).to_be_focused()


def test_a_warning_is_a_whole_sentence_without_flags(planner):
    planner.open(planner.write("day.csv", "Model,Color,Due\nvan,red,2027-03-16\n"))
    warning = planner["#warnings li"].inner_text()
    assert '"Due" sets no limit' in warning and warning.endswith(".") and "--" not in warning


def test_a_wrong_file_loses_nothing(planner):
    planner.open(SAMPLE)
    planner.solve()
    planner.open(planner.write("scan.csv", "%PDF-1.7"))
    expect(planner["#problem"]).to_contain_text("It is a PDF document")
    planner.unfold("earlier-lists")
    planner.click("Go back to orders.csv")
    planner.expect_plan(1)


def test_names_that_look_like_markup_stay_text(planner):
    hostile = ["<img src=x onerror=window.hacked=1>", '"></style><script>window.hacked=1</script>']
    header, *body = orders(60, ("Seq", "Order", "Model", "Color", hostile[0]))
    for car, row in enumerate(body):
        row[1], row[3], row[4] = f"{hostile[1]}{car}", hostile[car % 2], hostile[car % 3 % 2]
    planner.open(planner.write(f"{hostile[0]}.xlsx", {"List": [header, *body]}))
    planner.unfold("rules")
    planner.click("Add a rule")
    planner.page.get_by_label("How strict").select_option("no_worse")
    planner.unfold("costs")
    planner.click("Edit the table")
    planner.page.get_by_label(f"From {hostile[0]} to").fill("3")
    planner.click("Done")
    planner.solve()
    for section in ["columns", "orders", "run-list"]:
        planner.unfold(section)
    expect(planner[".legend"]).to_contain_text(hostile[1])
    assert "cost" in planner.checked_plan()
    assert "<script" not in planner.download("Printable report").read_text()
    assert planner.page.evaluate("window.hacked") is None
    assert planner["#app img, #app script"].count() == 1
