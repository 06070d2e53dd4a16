"""The HTTP API, as a plant's scheduling system calls it."""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import urllib.parse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from server import ROOT, Server, hard_day, wait

SMALL = (ROOT / "data/small.json").read_bytes()


def better_plan(server, job, switches=None):
    """The job's progress, once its plan has fewer switches than these, or than the day as given."""

    def progress():
        state = server.call("GET", f"jobs/{job}")[1]
        result = state["result"]
        return result and result["switches"] < (switches or result["given_switches"]) and state

    return wait(progress)


def test_eight_clients_at_once_each_get_what_the_command_prints(server, tmp_path):
    def both(seed):
        day = tmp_path / f"{seed}.json"
        size = ["--cars", "20", "--colors", "3", "--seed", str(seed)]
        subprocess.run(["paintshop", "generate", *size, "-o", day], check=True)
        command = ["paintshop", "solve", day, "--json", "--seed", str(seed)]
        printed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return server.call("POST", f"solve?seed={seed}", day.read_bytes())[1], printed

    for answered, printed in ThreadPoolExecutor(8).map(both, range(8)):
        assert answered | {"elapsed_seconds": 0} == printed | {"elapsed_seconds": 0}


def test_an_error_has_its_status_place_and_cause(server):
    sheet = server.upload(b"model,color\nvan,red\nvan,\n")
    for path, body, status, words in [
        ("solve", b"{", 400, "line 1"),
        ("solve", {"sequence": ["a"], "demand": {}}, 422, "demand adds up to 0"),
        ("solve?time_limit=601", SMALL, 422, "from 0 to 600"),
        ("solve?time_limit=nan", SMALL, 422, "from 0 to 600"),
        ("solve?time-limit=1", SMALL, 400, "time-limit"),
        ("jobs", {"sheet": "gone"}, 404, "no such sheet"),
        ("jobs", {"sheet": sheet}, 422, "day.csv, row 3: the color is empty"),
        ("jobs", {"sheet": sheet, "rules": {"max_run": 0}}, 422, "max_run"),
        ("nothing", b"", 404, "nothing at this address"),
        ("openapi.json", b"", 405, "another method"),
    ]:
        answer = server.call("POST", path, body)
        assert answer[0] == status and words in answer[1]["error"], (path, answer[:2])
    assert server.call("POST", "preview", {"sheet": sheet})[1]["problem"]["row"] == 3


def test_advice_on_flags_is_kept_apart_as_a_hint(server):
    def preview(text):
        return server.call("POST", "preview", {"sheet": server.upload(text)})[1]

    problem = preview(b"model,finish\nvan,red\n")["problem"]
    assert problem["hint"].startswith("--color-column names another") and problem["row"] == 1
    assert problem["error"] == f"{problem['message']}; {problem['hint']}"
    assert problem["message"] == f"day.csv, row 1: {problem['cause']}"

    reading = preview(b"model,color,due\nvan,red,2027-03-04\n")
    [note] = reading["diagnostics"]
    assert note["level"] == "warning" and note["hint"].startswith("--column time=")
    assert reading["notes"] == [f"{note['cause']}; {note['hint']}"]


def test_only_its_own_page_and_its_proxy_are_answered(server):
    for headers, status in [
        ({"Host": "other.example"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": server.url.rstrip("/")}, 200),
        ({"Host": "paint.example.com", "Origin": "https://paint.example.com"}, 200),
        ({"Host": "Paint.example.com:443", "Origin": "https://paint.example.com:443"}, 200),
        ({"Host": "paint.example.com:8080"}, 200),
        ({"Host": "paint.example.com", "Origin": "https://paint.example.com:8080"}, 403),
        ({"Host": "paint.example.com.other.example"}, 403),
    ]:
        answer = server.call("POST", "solve", SMALL, headers)
        assert answer[0] == status, headers
        assert "default-src 'none'" in answer[2]["Content-Security-Policy"]


def test_a_proxy_may_leave_out_its_public_port():
    with Server("--public-url", "https://paint.example.com:8443") as server:
        headers = {"Host": "paint.example.com", "Origin": "https://paint.example.com:8443"}
        assert server.call("POST", "solve", SMALL, headers)[0] == 200


def test_the_rules_of_the_base_coat_do_not_limit_the_filler(server):
    day = (ROOT / "crates/paintshop/tests/cases/options/one-filler.csv").read_bytes()
    rules = {"coat": "filler", "max_run": 3, "purge_after": 2, "default_cost": 5}
    job = server.call("POST", "jobs", {"sheet": server.upload(day), "rules": rules})[1]["id"]
    result = server.ended(job)["result"]
    assert result["switches"] == 0 and "cost" not in result


def test_rules_come_back_from_their_plant_file(server):
    rules = {
        "model_columns": ["Body"],
        "columns": {"color": "Finish"},
        "max_run": 9,
        "lock_first": 0,
    }
    file = server.call("POST", "plant-file", rules | {"max_shift": 7, "max_delay": 5})[1]
    read = server.call("POST", "rules", file)[1]["rules"]
    wanted = rules | {"max_delay": 5, "max_advance": 7}
    assert {key: value for key, value in read.items() if value not in (None, [])} == wanted


def test_no_request_can_name_a_file(server, tmp_path):
    (tmp_path / "costs.csv").write_text("from,to,cost\nred,blue,7\nblue,red,7\n")
    name = f'{tmp_path}/a"\r\nX-Added: 1;é.csv'
    sheet = server.upload(b"model,color\nvan,red\nvan,blue\n", name)
    path = str(tmp_path / "costs.csv")
    assert server.call("POST", "jobs", {"sheet": sheet, "rules": {"costs": path}})[0] == 400
    plant = server.call("POST", "rules", f"costs = {json.dumps(path)}".encode())[1]
    assert plant["unread_costs"] == path and plant["rules"]["cost_table"] is None
    job = server.call("POST", "jobs", {"sheet": sheet})[1]["id"]
    server.ended(job)
    headers = server.call("GET", f"jobs/{job}/plan")[2]
    assert "X-Added" not in headers and not set('"\r\n/') & set(headers["Content-Disposition"])
    assert os.listdir(tmp_path) == ["costs.csv"]


def test_a_running_job_shows_a_plan_and_then_a_better_one(server):
    task = {"sheet": server.upload(hard_day())}
    job = server.call("POST", "jobs?time_limit=600", task)[1]["id"]
    first = better_plan(server, job)
    later = better_plan(server, job, first["result"]["switches"])
    assert first["running"] and later["running"] and first["revision"] < later["revision"]
    assert len(later["result"]["colors"]) == 600
    assert later["headline"].startswith(f"{later['result']['switches']} switches")
    view = server.call("GET", f"jobs/{job}/view")[1]
    assert view["overview"] and view["details"] is None


def test_the_page_and_the_report_end_a_run_with_its_line(server):
    day = (ROOT / "crates/paintshop/tests/cases/options/two-booths.csv").read_bytes()
    job = server.call("POST", "jobs", {"sheet": server.upload(day)})[1]["id"]
    server.ended(job)
    details = server.call("GET", f"jobs/{job}/view")[1]["details"]
    for html in details, server.call("GET", f"jobs/{job}/report")[1].decode():
        text = re.sub("<[^>]*>", " ", html)
        assert re.findall(r"(\d+–\d+) +red", text) == ["1–3", "1–3"]


def test_a_stopped_job_keeps_its_best_plan(server, tmp_path):
    (tmp_path / "day.csv").write_bytes(hard_day())
    task = {"sheet": server.upload(hard_day()), "rules": {"max_shift": 40}, "locked": [300]}
    job = server.call("POST", "jobs?time_limit=600", task)[1]["id"]
    first = better_plan(server, job)["result"]
    assert server.call("POST", f"jobs/{job}/stop")[0] == 202
    last = server.ended(job)["result"]
    assert last["switches"] <= first["switches"] < last["given_switches"]
    assert last["source"][299] == 300
    (tmp_path / "plan.csv").write_bytes(server.call("GET", f"jobs/{job}/plan")[1])
    check = ["paintshop", "check", "day.csv", "plan.csv", "--max-shift", "40", "--json"]
    checked = subprocess.run(check, cwd=tmp_path, capture_output=True, check=True)
    assert json.loads(checked.stdout)["switches"] == last["switches"]


def test_searches_past_the_limit_are_refused_and_a_client_that_leaves_frees_its_permit(server):
    task = {"sheet": server.upload(hard_day())}
    jobs = [server.call("POST", "jobs?time_limit=600", task)[1]["id"] for _ in range(15)]
    leaving = http.client.HTTPConnection(urllib.parse.urlsplit(server.url).netloc)
    leaving.request(
        "POST", "/api/v1/tradeoff?time_limit=600", json.dumps({"task": task, "shifts": []})
    )
    wait(lambda: server.call("POST", "solve", SMALL)[0] == 429)
    leaving.close()
    wait(lambda: server.call("POST", "solve", SMALL)[0] == 200)
    assert [server.call("DELETE", f"jobs/{job}")[0] for job in jobs] == [204] * 15


def test_ctrl_c_ends_it_while_a_job_runs(server):
    server.call("POST", "jobs?time_limit=600", {"sheet": server.upload(hard_day())})
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(30) == 130


def test_the_api_does_what_its_description_says(server, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance"
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{server.url}api/v1/openapi.json",
    ]
    command += [
        "--checks",
        f"{checks},response_schema_conformance",
        "--max-examples",
        "15",
        "--seed",
        "1",
    ]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout


def test_the_sample_is_the_one_of_the_checkout():
    sample = ROOT / "crates/paintshop-web/assets/sample.csv"
    assert sample.read_bytes() == (ROOT / "data/orders.csv").read_bytes()


def test_a_result_has_the_notes_and_orders_and_a_strict_job_refuses_a_warning(server):
    rows = "K1,van,red,2027-03-16\nK2,van,blue,\nK3,van,red,\n"
    sheet = server.upload(f"Order,Model,Color,Due\n{rows}".encode())
    job = server.call("POST", "jobs", {"sheet": sheet})[1]["id"]
    result = server.ended(job)["result"]
    assert [note["level"] for note in result["notes"]] == ["warning"]
    assert result["orders"] == [f"K{source}" for source in result["source"]]
    assert result["parts"] == [
        {"day": None, "line": None, "cars": 3, "given_switches": 2, "switches": 1}
    ]
    status, error, _ = server.call("POST", "jobs", {"sheet": sheet, "rules": {"strict": True}})
    assert status == 422 and '"Due" sets no limit' in error["cause"]


def test_a_preview_lists_every_bad_row(server):
    sheet = server.upload(b"Model,Color\nvan,\nvan,red\n,red\nvan,?\n")
    problem = server.call("POST", "preview", {"sheet": sheet})[1]["problem"]
    assert [problem["row"], *(other["row"] for other in problem["others"])] == [2, 4, 5]


def test_a_status_is_a_few_bytes_and_a_poll_gives_the_same_result_again(server):
    job = server.call("POST", "jobs?time_limit=0.2", {"sheet": server.upload(hard_day())})[1]["id"]
    progress = server.ended(job)
    _, status, headers = server.call("GET", f"jobs/{job}/status")
    assert status == {"running": False, "revision": progress["revision"], "progress": 1}
    assert int(headers["Content-Length"]) < 100
    assert server.call("GET", f"jobs/{job}")[1] == progress


def test_a_job_starts_from_an_earlier_result_and_refuses_one_that_breaks_its_rules(server):
    task = {"sheet": server.upload(hard_day())}
    first = server.ended(server.call("POST", "jobs?time_limit=0.5", task)[1]["id"])["result"]
    again = server.call("POST", "jobs?time_limit=0", task | {"start": first})[1]["id"]
    assert server.ended(again)["result"]["switches"] <= first["switches"] < 200
    status, error, _ = server.call("POST", "jobs", task | {"start": first, "rules": {"max_run": 1}})
    assert status == 422 and "start is no plan" in error["error"]


def test_locked_rows_name_orders_whatever_the_line_order(server):
    sheet = server.upload(b"Seq,Model,Color\n3,van,red\n2,van,blue\n1,van,red\n4,van,blue\n")
    job = server.call("POST", "jobs", {"sheet": sheet, "locked_rows": [3, 4]})[1]["id"]
    assert server.ended(job)["result"]["colors"] == ["red", "blue", "blue", "red"]
    status, error, _ = server.call("POST", "jobs", {"sheet": sheet, "locked_rows": [1]})
    assert status == 422 and "row 1 is to keep its place" in error["error"]


def test_a_preview_has_the_whole_table_of_costs_even_if_it_does_not_fit_the_day(server):
    sheet = server.upload(b"model,color\nvan,Red\nvan,Blue\nvan,Green\n")
    table = "to \\ from;red;blue;gold\nred;0;2,5;x\nblue;3;0;1\ngold;4;5;0\n"
    reading = server.call("POST", "preview", {"sheet": sheet, "rules": {"cost_table": table}})[1]
    assert reading["problem_is_in_costs"] and "Green" in reading["problem"]["cause"]
    assert {(own["from"], own["to"]): own["cost"] for own in reading["day"]["costs"]} == {
        ("Blue", "Red"): 2.5,
        ("gold", "Red"): None,
        ("Red", "Blue"): 3,
        ("gold", "Blue"): 1,
        ("Red", "gold"): 4,
        ("Blue", "gold"): 5,
    }
