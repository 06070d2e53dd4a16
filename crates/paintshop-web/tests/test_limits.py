"""The server's limits on size, time, connections and memory."""

import contextlib
import http.client
import json
import socket
import subprocess
import urllib.parse

from server import Server, hard_day, wait

SMALL_DAY = b"model,color\nvan,red\nvan,blue\nvan,red\n"
MILLION_CARS = b"model,color,quantity\nA,red,250000\nA,blue,250000\nB,red,250000\nB,blue,250000\n"


def connect(server, first_bytes=b""):
    client = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    with contextlib.suppress(OSError):
        client.sendall(first_bytes)
    return client


def stall(server, size):
    """An upload that stops just before its end."""
    head = f"POST /api/v1/sheets HTTP/1.1\r\nHost: localhost:{server.port}\r\n"
    return connect(server, f"{head}Content-Length: {size + 1}\r\n\r\n".encode() + b" " * size)


def test_a_large_body_is_refused_before_it_is_sent(server):
    connection = http.client.HTTPConnection(urllib.parse.urlsplit(server.url).netloc, timeout=30)
    connection.request("POST", "/api/v1/sheets", headers={"Content-Length": str(33 << 20)})
    assert connection.getresponse().status == 413


def test_a_stalled_body_and_idle_connections_time_out_and_a_longer_search_does_not(server):
    address = urllib.parse.urlsplit(server.url).netloc
    stalled = http.client.HTTPConnection(address, timeout=60)
    stalled.request("POST", "/api/v1/sheets", b"model,", {"Content-Length": "100"})
    kept_alive = http.client.HTTPConnection(address, timeout=60)
    kept_alive.request("GET", "/")
    kept_alive.getresponse().read()
    idle = [connect(server), connect(server, b"GET / HTTP/1.1\r\nHo"), kept_alive.sock]
    size = ["--cars", "2000", "--colors", "15"]
    day = subprocess.run(["paintshop", "generate", *size], capture_output=True, check=True).stdout
    status, result, _ = server.call("POST", "solve?time_limit=22", day)
    assert status == 200 and result["stop"] == "time-limit" and result["elapsed_seconds"] > 20
    answer = stalled.getresponse()
    assert answer.status == 408 and "20 seconds" in json.load(answer)["error"]
    assert [client.recv(100) for client in idle] == [b""] * 3


def test_a_body_without_a_length_is_held_to_the_same_size(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("POST", "/api/v1/sheets", iter([b" " * (1 << 20)] * 32 + [b" "]))
    assert connection.getresponse().status == 413


def test_idle_and_stalled_clients_make_room_for_one_that_asks(server):
    clients = [connect(server) for _ in range(150)] + [stall(server, 10) for _ in range(150)]
    assert server.call("POST", "plan", SMALL_DAY)[1]["switches"] == 1
    # The oldest was closed for the newest, long before its own timeout.
    clients[0].settimeout(5)
    assert clients[0].recv(100) == b""


def test_stalled_uploads_hold_little_memory_and_lock_nobody_out(server):
    clients = [stall(server, 31 << 20) for _ in range(12)]
    assert server.call("POST", "plan", SMALL_DAY)[1]["switches"] == 1
    wait(lambda: server.call("POST", "sheets", b" " * (31 << 20))[0] == 201)
    assert len(clients) * 31 > server.megabytes()


def test_a_day_beyond_the_memory_limit_is_refused_with_the_limit_that_it_needs():
    with Server("--memory-limit", "300") as server:
        status, error, _ = server.call("POST", "plan?time_limit=0", MILLION_CARS)
        assert status == 413 and server.megabytes() < 300
    flag, needed = error["hint"].split()[:2]
    with Server(flag, needed) as server:
        assert server.call("POST", "plan?time_limit=0", MILLION_CARS)[1]["switches"] == 2
        assert server.megabytes() < int(needed)


def test_ended_jobs_make_room_by_their_real_size_and_not_by_that_of_their_sheet():
    day = b"model,color,quantity\nA,red,100000\nA,blue,100000\n"
    with Server("--memory-limit", "300") as server:
        task = {"sheet": server.upload(day)}
        jobs = []
        for _ in range(12):
            jobs.append(server.call("POST", "jobs?time_limit=0", task)[1]["id"])
            assert server.ended(jobs[-1])["result"]["switches"] == 1
        assert server.call("GET", f"jobs/{jobs[0]}")[0] == 404
        assert server.megabytes() < 300


def test_searches_wait_for_memory_and_get_it_once_others_have_ended():
    with Server("--memory-limit", "300") as server:
        task = {"sheet": server.upload(hard_day())}
        jobs = []
        while (answer := server.call("POST", "jobs?time_limit=600", task))[0] == 201:
            jobs.append(answer[1]["id"])
        assert answer[0] == 429 and "memory" in answer[1]["error"] and answer[2]["Retry-After"]
        for job in jobs:
            server.call("DELETE", f"jobs/{job}")
        assert server.call("POST", "plan", SMALL_DAY)[0] == 200


def test_a_plants_own_rules_count_before_they_are_applied_to_a_long_day():
    rule = {"cars": {"color": "red"}, "at_most": 1, "in_any": 3}
    with Server("--memory-limit", "300") as server:
        task = {"sheet": server.upload(MILLION_CARS), "rules": {"rule": [rule] * 19}}
        assert [server.call("POST", route, task)[0] for route in ["preview", "jobs"]] == [413, 413]
        assert server.megabytes() < 300
