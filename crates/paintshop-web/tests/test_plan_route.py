"""`POST /api/v1/plan`, whose oracle is the command."""

import json
import re
import subprocess
import sys
from urllib.parse import urlencode

import pytest
from server import DATA, ROOT, command_json, write_file

ORDERS = [
    {"Seq": 11, "Order": 12345678901234567890123, "Model": "van", "Color": "red", "Rush": True},
    {"Seq": 12, "Order": "K2", "Model": "van", "Color": "blue", "Rush": None},
    {"Seq": 13, "Order": "=K3", "Model": "van", "Color": "red", "Note": 'a, "b"\nc'},
]
WITH_RULES = json.dumps({"orders": ORDERS, "rules": {"max_run": 2}}).encode()


def form(**files):
    """The body and the headers of a form with these files, each a name and its content."""
    head = '--edge\r\nContent-Disposition: form-data; name="{}"; filename="{}"\r\n\r\n'
    parts = [head.format(key, name).encode() + own + b"\r\n" for key, (name, own) in files.items()]
    return b"".join(parts) + b"--edge--\r\n", {"Content-Type": "multipart/form-data; boundary=edge"}


def data(name):
    return name, (DATA / name).read_bytes()


def timeless(result):
    return result | {"elapsed_seconds": 0}


def test_a_sheet_with_keys_in_the_query_gets_what_the_command_prints(server):
    keys = {"seed": 3, "max_shift": 20, "purge_after": 9, "previous_color": "Signal Red"}
    keys |= {"purge_cost": 0.5}
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in keys.items()]
    status, result, _ = server.call(
        "POST", f"plan?{urlencode(keys)}&allow_late", data("orders.csv")[1]
    )
    printed = command_json("solve", DATA / "orders.csv", *flags, "--allow-late")
    assert status == 200 and timeless(result) == timeless(printed)


def test_every_scalar_key_of_a_plant_file_is_a_parameter(server):
    described = server.call("GET", "openapi.json")[1]
    parameters = {own["name"] for own in described["paths"]["/api/v1/plan"]["post"]["parameters"]}
    keys = described["components"]["schemas"]["Rules"]["properties"].keys()
    assert keys - parameters == {"columns", "headers", "rule"}


def test_a_workbook_and_a_plant_file_come_back_as_a_workbook_that_passes_check(server, tmp_path):
    day, plan = tmp_path / "Montag ä.xlsx", tmp_path / "plan.xlsx"
    command_json("solve", DATA / "assembly.csv", "--max-shift", 0, "-o", day)
    files = form(sheet=(day.name, day.read_bytes()), plant=data("assembly.toml"))
    status, book, headers = server.call("POST", "plan?answer=sheet&time_limit=2&max_run=9", *files)
    assert status == 200 and headers["Content-Disposition"].endswith("Montag%20%C3%A4-plan.xlsx")
    plan.write_bytes(book)
    checked = command_json("check", day, plan, "--plant", DATA / "assembly.toml", "--max-run", 9)
    assert headers["Paintshop-Switches"] == str(checked["switches"])
    assert headers["Paintshop-Warnings"] == "0"


def test_the_costs_that_a_plant_file_names_must_come_with_it(server, tmp_path):
    day = ("day.csv", b"model,color\nvan,red\nvan,blue\n")
    plant = ("plant.toml", b'costs = "c.xlsx"\ncosts_sheet = "New"\nbuffer_moves = "m.csv"')
    status, error, _ = server.call("POST", "plan", *form(sheet=day, plant=plant))
    assert status == 422 and 'names the costs in "c.xlsx"' in error["error"]

    head = [["from", "to", "cost"], ["red", "blue", "x"]]
    tabs = {"Sheet": [*head, ["blue", "red", 1]], "New": [*head, ["blue", "red", 7]]}
    costs = ("c.xlsx", write_file(tmp_path / "c.xlsx", tabs).read_bytes())
    result = server.call("POST", "plan", *form(sheet=day, plant=plant, costs=costs))[1]
    assert result["cost"] == 7 and "writes no file" in result["notes"][-1]["text"]
    files = form(sheet=day, plant=plant, costs=costs)
    assert server.call("POST", "plan?costs_sheet=Sheet", *files)[1]["cost"] == 1


def test_one_workbook_can_have_both_the_orders_and_a_matrix_of_costs(server, tmp_path):
    orders = [["Model", "Color"], ["van", "red"], ["van", "blue"], ["bus", "red"], ["bus", "blue"]]
    costs = [["Minutes"], [None, "red", "blue"], ["red", 0, 3], ["blue", 5, 0]]
    book = write_file(tmp_path / "week.xlsx", {"Orders": orders, "Costs": costs})
    both = (book.name, book.read_bytes())
    result = server.call("POST", "plan", *form(sheet=both, costs=both))[1]
    assert result["cost"] == command_json("solve", book, "--costs", book)["cost"] == 8


def test_orders_as_json_come_back_with_their_values_and_the_places_with_theirs(server):
    body = {"orders": ORDERS, "rules": {"previous_color": "blue"}}
    result = server.call("POST", "plan", body)[1]
    assert result["orders"] == ["K2", str(ORDERS[0]["Order"]), "=K3"]
    planned = json.loads(server.call("POST", "plan?answer=sheet&previous_color=blue", ORDERS)[1])
    assert planned == [ORDERS[1] | {"Seq": 11}, ORDERS[0] | {"Seq": 12}, ORDERS[2]]


def test_a_json_order_of_several_cars_is_split_and_a_cancelled_one_stays(server):
    orders = [
        {"model": "van", "color": "red", "quantity": 3, "status": "open"},
        {"model": "van", "color": "green", "quantity": 1, "status": "cancelled"},
        {"model": "van", "color": "blue", "quantity": 1, "status": "open"},
    ]
    planned = json.loads(server.call("POST", "plan?answer=sheet&max_run=2", orders)[1])
    cars = [own["color"] for own in planned if own != orders[1] for _ in range(own["quantity"])]
    assert cars == ["red", "red", "blue", "red"] and orders[1] in planned


def test_an_instance_is_planned_too_and_the_report_can_be_the_answer(server):
    result = server.call("POST", "plan", data("small.json")[1])[1]
    assert timeless(result) == timeless(command_json("solve", DATA / "small.json"))
    _, page, headers = server.call("POST", "plan?answer=report&name=monday.json", ORDERS)
    assert b"Runs of the plan" in page and "monday-plan.html" in headers["Content-Disposition"]


def test_a_day_without_a_plan_is_a_result_but_no_file(server):
    day = b"model,color\nvan,red\nvan,red\n"
    status, result, _ = server.call("POST", "plan?max_run=1", day)
    assert (status, result["status"], result["conflict"]) == (200, "no-valid-solution", ["max_run"])
    status, error, _ = server.call("POST", "plan?max_run=1&answer=sheet", day)
    assert status == 409 and "Proved impossible" in error["error"]


@pytest.mark.parametrize(
    ("query", "request_", "status", "words"),
    [
        ("max-run=2", [ORDERS], 400, 'did you mean "max_run"'),
        ("max_run=two", [ORDERS], 400, 'max_run: it is "two", and must be a number'),
        ("max_run=2.5", [ORDERS], 400, "max_run: 2.5 is not a whole number"),
        ("max_run=2&max_run=3", [ORDERS], 400, "given twice"),
        ("reorder=maybe", [ORDERS], 400, "true or false"),
        ("time_limit=soon", [ORDERS], 400, "time_limit"),
        ("answer=pdf", [ORDERS], 400, "`sheet`"),
        ("costs=costs.csv", [ORDERS], 400, "opens no file"),
        ("max_run=0", [ORDERS], 422, "at least 1"),
        ("reorder=false", [{"orders": ORDERS, "rules": {"reorder": True}}], 400, "switch it off"),
        ("", [b'[{"model": "a", "model": "b"}]'], 400, "appears twice"),
        ("", [{"order": ORDERS}], 400, 'did you mean "orders"'),
        ("", [[*ORDERS, {"Seq": 14, "Model": "van"}]], 422, "row 5"),
        ("", [[{f"key {key}": 1} for key in range(4000)]], 422, "which is the limit"),
        ("", form(sheet=("a", WITH_RULES), plant=("p", b"version = 1")), 400, "one of the two"),
        ("", form(plant=("p.toml", b"")), 400, 'no part "sheet"'),
        ("", form(sheet=("a.csv", b""), max_run=("", b"3")), 400, "keys go in the query"),
        ("", form(sheet=("a.csv", b""), plant=("p.toml", b"max_run = ")), 422, "p.toml, line 1"),
    ],
)
def test_a_wrong_request_is_refused_with_its_cause(server, query, request_, status, words):
    answer = server.call("POST", f"plan?{query}", *request_)
    assert answer[0] == status and words in answer[1]["error"], answer[:2]


def test_the_manuals_calls_work_as_they_are_written(server, tmp_path):
    (tmp_path / "data").symlink_to(DATA)
    manual = (ROOT / "docs/planner/api.md").read_text().replace("8765", str(server.port))
    blocks = re.findall(r"```(sh|python)\n(.*?)```", manual, re.S)
    calls = [(kind, text) for kind, text in blocks if "/api/v1/" in text]
    assert {kind for kind, _ in calls} == {"sh", "python"}
    for kind, text in calls:
        command = ["sh", "-ec", text] if kind == "sh" else [sys.executable, "-c", text]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == 0, text + ran.stdout + ran.stderr
    plant = DATA / "assembly.toml"
    for plan in ["plan.csv", "nightly.csv"]:
        assert command_json("check", DATA / "assembly.csv", tmp_path / plan, "--plant", plant)
