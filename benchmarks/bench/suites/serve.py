"""The server: how soon a first plan comes, and how it bears many clients and many requests."""

import http.client
import json
import statistics
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from .. import ours
from ..paths import CORES, write
from ..problems import random_days
from ..records import Instance, Result, Trial
from ..runner import Run

CLIENTS = 8


class Client:
    """Calls the API of a server on this machine."""

    def __init__(self, url: str) -> None:
        self.host = url.split("/")[2]

    def __call__(self, method: str, path: str, body: Any = None) -> Any:
        """The answer's JSON."""
        connection = http.client.HTTPConnection(self.host)
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        connection.request(method, f"/api/v1/{path}", data)
        answer = connection.getresponse()
        if answer.status >= 300:
            raise ValueError(f"{path}: {answer.read()!r}")
        return json.loads(answer.read() or "null")

    def job(self, sheet: bytes, seconds: float) -> tuple[float, dict[str, Any]]:
        """The seconds until a job's first plan is drawn, and its last result."""
        task = {"sheet": self("POST", "sheets?name=day.xlsx", sheet)["id"]}
        started = time.perf_counter()
        job = self("POST", f"jobs?time_limit={seconds}", task)["id"]
        while not self("GET", f"jobs/{job}")["result"]:
            time.sleep(0.025)
        self("GET", f"jobs/{job}/view")
        first = time.perf_counter() - started
        while (progress := self("GET", f"jobs/{job}"))["running"]:
            time.sleep(0.1)
        return first, progress["result"]


def runs(_: Path) -> Iterator[Run]:
    """One run, with a server of its own. It reads that server's memory as Linux reports it."""
    yield Run(Trial(Instance("A workbook of 1,500 orders", "Server"), "serve", None, CORES), _serve)


def _serve() -> Result:
    orders = random_days.order_list(1500, 30, 12).path
    workbook = orders.with_suffix(".xlsx")
    ours.call("paintshop", "solve", orders, "--max-shift", 0, "-o", workbook)
    command = [str(ours.BINARIES / "paintshop"), "serve", "--port", "0", "--no-open"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        assert server.stdout
        client, sheet = Client(server.stdout.readline()), workbook.read_bytes()
        first = statistics.median(client.job(sheet, 0.3)[0] for _ in range(9))
        facts = {"first_plan": first, "slowest_answer": _slowest_answer(client, workbook)}
        for jobs in ("100_jobs", "200_jobs"):
            for _ in range(100):
                client.job(sheet, 0)
            status = Path(f"/proc/{server.pid}/status").read_text()
            facts[f"megabytes_after_{jobs}"] = int(status.split("VmRSS:")[1].split()[0]) / 1000
        return Result(facts=facts)
    finally:
        server.kill()


def _slowest_answer(client: Client, workbook: Path) -> float:
    """The longest wait for another answer while several clients solve. Their plans are checked."""
    with ThreadPoolExecutor(CLIENTS) as pool:
        jobs = [pool.submit(client.job, workbook.read_bytes(), 3) for _ in range(CLIENTS)]
        waits = []
        while not all(job.done() for job in jobs):
            started = time.perf_counter()
            client("GET", "openapi.json")
            waits.append(time.perf_counter() - started)
            time.sleep(0.05)
    for job in jobs:
        plan = write(workbook.with_suffix(".json"), json.dumps(job.result()[1]))
        ours.call("paintshop", "check", workbook, plan).check_returncode()
    return max(waits)
