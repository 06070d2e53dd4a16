from pathlib import Path

import paintshop
import pandas as pd
import pytest


def orders():
    return pd.DataFrame(
        {
            "Seq": [1, 2, 3, 4],
            "Start time": pd.date_range("2027-03-16 06:00", periods=4, freq="12min"),
            "Order": ["007", "008", "009", "010"],
            "Model": pd.Categorical(["van"] * 4),
            "Color": ["red", "blue", "red", "blue"],
            "Price": [1.5, None, 3.5, 4.5],
            "Fixed": [True, False, False, False],
        }
    )


def test_a_table_comes_back_with_its_types_and_its_places():
    given = orders()
    planned = paintshop.plan(given)
    assert (planned.given_switches, planned.switches, planned.status) == (3, 1, "optimal")
    expected = given.iloc[[0, 2, 1, 3]].copy()
    for name in ["Seq", "Start time"]:
        expected[name] = given[name].array
    pd.testing.assert_frame_equal(planned.orders, expected)
    pd.testing.assert_frame_equal(given, orders())


def test_a_named_index_is_a_column():
    assert list(paintshop.plan(orders().set_index("Seq")).orders.index) == [1, 2, 3, 4]
    by_order = paintshop.plan(orders().set_index("Order")).orders
    assert list(by_order.index) == ["007", "009", "008", "010"]


def test_a_row_with_a_quantity_is_split():
    given = pd.DataFrame({"model": "van", "color": ["red", "blue", "red"], "qty": [1, 3, 1]})
    planned = paintshop.plan(given, previous_color="red").orders
    assert list(planned.color.repeat(planned.qty)) == ["red"] * 2 + ["blue"] * 3


def test_a_file_gives_what_its_table_gives(tmp_path):
    orders().to_excel(tmp_path / "day.xlsx", index=False)
    planned = paintshop.plan(tmp_path / "day.xlsx", output=tmp_path / "plan.xlsx")
    assert [row["Order"] for row in planned.orders] == ["007", "009", "008", "010"]
    written = pd.read_excel(tmp_path / "plan.xlsx", dtype={"Order": str})
    assert list(written.Order) == ["007", "009", "008", "010"] and list(written.Seq) == [1, 2, 3, 4]


def test_costs_run_from_the_row_to_the_column_in_every_form():
    costs = {"red": {"blue": 9}, "blue": {"red": 2}}
    for form in [costs, pd.DataFrame(costs).T]:
        assert paintshop.plan(orders(), costs=form).cost == 9
        assert paintshop.plan(orders(), costs=form, columns={"locked": None}).cost == 2


def test_a_fault_names_its_row():
    given = orders()
    given.loc[2, "Color"] = None
    with pytest.raises(ValueError, match="row 4: the color is empty"):
        paintshop.plan(given)
    with pytest.raises(TypeError, match="not list"):
        paintshop.plan([])


def test_limits_on_moves_hold_for_a_table_and_for_a_day():
    given = pd.DataFrame({"model": "van", "color": ["red", "blue", "blue", "red"]})
    day = (["van"] * 4, {"van": {"red": 2, "blue": 2}})
    for shift, switches, moved in [(0, 2, 0), (1, 2, 0), (2, 1, 2)]:
        for plan in [
            paintshop.plan(given, max_shift=shift),
            paintshop.solve(*day, colors=given.color, max_shift=shift),
        ]:
            assert (plan.switches, plan.moved) == (switches, moved)
    assert paintshop.solve(*day, colors=given.color, latest={3: 0}).source[0] == 3
    assert paintshop.solve(*day, purge_after=1).cost == 3
    assert paintshop.solve(*day, costs={"blue": {"red": "forbidden"}}).colors[0] == "red"
    with pytest.raises(ValueError, match="needs the orders in place"):
        paintshop.solve(*day, max_delay=1)


def test_an_order_that_cannot_be_in_time_is_named():
    given = orders().assign(Due=[pd.NaT, pd.NaT, pd.NaT, pd.Timestamp("2027-03-16 06:20")])
    assert list(paintshop.plan(given).orders.Order)[1] == "010"
    with pytest.raises(paintshop.NoPlanError, match="order 010"):
        paintshop.plan(given, max_advance=1)


def test_keywords_replace_the_rules_of_files_before_the_coat_is_derived():
    cases = Path(__file__).parents[2] / "paintshop/tests/cases/options"
    assert paintshop.plan(cases / "locked.toml").switches == 3
    assert paintshop.plan(cases / "locked.toml", lock_first=0).switches == 1
    filler = paintshop.plan(cases / "one-filler.csv", plant=cases / "site.toml", coat="filler")
    assert filler.switches == 0 and "belong to the base coat" in filler.notes[0]


def test_a_script_gets_the_notes_the_order_numbers_and_each_days_figures():
    table = pd.DataFrame(
        {
            "Day": ["Mon", "Mon", "Mon", "Tue"],
            "Ref": ["K7", "K2", "K9", "K7"],
            "Model": ["van", '"', '"', "van"],
            "Finish": ["red", "blue", "red", "red"],
        }
    )
    headers = {"order": "Ref", "color": ["Paintwork", "Finish"]}
    planned = paintshop.plan(table, headers=headers)
    assert planned.order_numbers[0] == "K2" and list(planned.orders.Model) == ["van"] * 4
    assert planned.parts == [
        paintshop.Part("Mon", None, 3, 2, 1),
        paintshop.Part("Tue", None, 1, 0, 0),
    ]
    levels = {note.level: note.row for note in planned.diagnostics}
    assert levels["warning"] == 5 and [note.text for note in planned.diagnostics] == planned.notes
    with pytest.raises(ValueError, match='row 5: in a strict run.*"K7" stands in rows 2 and 5'):
        paintshop.plan(table, headers=headers, strict=True)


def test_costs_that_name_no_color_of_the_day_are_refused():
    demand = {"van": {"red": 1, "blue": 1}}
    with pytest.raises(ValueError, match="none of the day's colors"):
        paintshop.solve(["van"] * 2, demand, costs={"Rot": {"Blau": "forbidden"}}, default_cost=1)


def sunroofs():
    colors, roofs = ["red", "red", "blue", "blue"], [1.0, 1.0, None, None]
    return pd.DataFrame({"Order": ["A1", "A7", "A3", "A9"], "Color": colors, "Sunroof": roofs})


APART = {"name": "Sunroofs", "cars": {"Sunroof": {1}}, "at_most": 1, "in_any": 2}


def test_a_rule_holds_and_an_earlier_result_is_a_start_under_it():
    table = sunroofs().assign(Color="red")
    planned = paintshop.plan(table, rules=[APART], reorder=True)
    assert planned.rules == [paintshop.RuleResult("Sunroofs", 0, 1)]
    assert planned.orders.Sunroof.fillna(0).rolling(2).sum().max() == 1
    again = paintshop.plan(table, rules=[APART], reorder=True, start=planned, iterations=1)
    assert again.source == planned.source


def test_rules_that_collide_are_named_and_a_wrong_one_is_refused():
    early = {"name": "Early", "cars": {"Sunroof": 1}, "at_least": 2, "to": 2}
    with pytest.raises(paintshop.NoPlanError, match="give it a weight") as raised:
        paintshop.plan(sunroofs(), rules=[APART, early], reorder=True, max_run=3)
    assert raised.value.conflict == ["Sunroofs", "Early"]
    with pytest.raises(ValueError, match=r"Sunroofs.*in_any must be at least 1"):
        paintshop.plan(sunroofs(), rules=[APART | {"in_any": 0}], reorder=True)


def test_late_orders_are_listed_and_moves_and_roofs_cost():
    table = sunroofs().assign(Latest=[None, None, 1, 1])
    planned = paintshop.plan(table, reorder=True, allow_late=True, move_cost=0.25)
    assert (planned.late, planned.late_places, planned.cost) == (1, 1, 2)
    assert [(late.place, late.places) for late in planned.late_orders] == [(1, 1)]
    table = sunroofs().assign(**{"Roof color": ["blue", "", "", ""]})
    planned = paintshop.plan(table, reorder=True, two_tone=True)
    assert (planned.given_switches, planned.switches) == (2, 1)


def test_a_buffer_sorts_a_table_and_an_earlier_result_is_a_start_for_it(tmp_path):
    table = pd.DataFrame({"Color": ["red", "blue", "red", "blue"], "Lane": [2, 1, None, None]})
    keywords = {"buffer": [1, 2], "no_trades": True, "previous_color": "red"}
    planned = paintshop.plan(table, buffer_moves=tmp_path / "moves.csv", **keywords)
    assert list(planned.orders.index) == planned.bodies == [0, 2, 1, 3]
    assert (planned.lanes[:3], planned.store_needed, planned.traded) == ([2, 1, 2], 1, 0)
    assert list(pd.read_csv(tmp_path / "moves.csv").action).count("store") == 2
    assert paintshop.plan(table, start=planned, iterations=0, **keywords).switches == 1
    with pytest.raises(ValueError, match="such as 5x6"):
        paintshop.plan(table, buffer="five lanes")


def test_savings_price_the_switches_that_a_plan_avoids():
    table = pd.DataFrame({"Model": ["van"] * 4, "Color": ["red", "blue", "red", "blue"]})
    planned = paintshop.plan(table, switch_money=12.5, currency="EUR", switch_minutes=0.5)
    assert planned.savings == paintshop.Savings(2, money=25, currency="EUR", minutes=1)
    assert paintshop.plan(table).savings is None
