"""The server: how soon the page shows a plan, and how it bears many clients and stalled uploads.

It needs Chromium, and reads the server's memory as Linux reports it.
"""

import contextlib
import http.client
import json
import shutil
import socket
import statistics
import subprocess
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from .. import ours
from ..paths import CORES
from ..problems import random_days
from ..records import Instance, Result, Trial
from ..runner import Run

CLIENTS = 8
JOBS = 1000
STALLED_UPLOADS = 36
# The seconds from a click on Solve to the frame after a plan that saves switches is drawn.
TIME_TO_PLAN = """() => new Promise((resolve) => {
    const started = performance.now();
    const done = () => resolve((performance.now() - started) / 1000);
    new MutationObserver(() => {
        if (document.getElementById("headline")?.textContent.includes("down from")) {
            requestAnimationFrame(() => setTimeout(done));
        }
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
    document.getElementById("solve").click();
})"""


class Client:
    """Calls the API of a server on this machine."""

    def __init__(self, url: str) -> None:
        self.host = url.split("/")[2]

    def __call__(self, method: str, path: str, body: Any = None) -> Any:
        """The answer's JSON. Any error fails the run, also that the server is busy."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        with contextlib.closing(http.client.HTTPConnection(self.host)) as connection:
            connection.request(method, f"/api/v1/{path}", data)
            answer = connection.getresponse()
            if answer.status >= 300:
                raise ValueError(f"{path}: {answer.read()!r}")
            return json.loads(answer.read() or "null")

    def job(self, sheet: bytes, seconds: float) -> Any:
        """The result of a job on a workbook, which the client leaves to the server to delete."""
        task = {"sheet": self("POST", "sheets?name=day.xlsx", sheet)["id"]}
        job = self("POST", f"jobs?time_limit={seconds}", task)["id"]
        while self("GET", f"jobs/{job}/status")["running"]:
            time.sleep(0.05)
        return self("GET", f"jobs/{job}")["result"]

    def stall(self, size: int) -> socket.socket:
        """An upload that stops just before its end."""
        name, port = self.host.split(":")
        client = socket.create_connection((name, int(port)))
        head = f"POST /api/v1/sheets HTTP/1.1\r\nHost: {self.host}\r\nContent-Length: {size + 1}"
        client.sendall(f"{head}\r\n\r\n".encode() + b" " * size)
        return client


def runs(_: Path) -> Iterator[Run]:
    """One run, with a server of its own."""
    yield Run(Trial(Instance("A workbook of 1,500 orders", "Server"), "serve", None, CORES), _serve)


def _serve() -> Result:
    command = [str(ours.BINARIES / "paintshop"), "serve", "--port", "0", "--no-open"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    try:
        assert server.stdout
        url = server.stdout.readline().strip()
        firsts = _times_to_first_plan(url, _workbook(30))
        facts = {"first_plan": statistics.median(firsts), "slowest_first_plan": max(firsts)}
        facts["slowest_answer"] = _under_load(Client(url))
        status = Path(f"/proc/{server.pid}/status").read_text()
        facts["peak_megabytes"] = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
        return Result(facts=facts)
    finally:
        server.kill()


def _workbook(models: int) -> Path:
    orders = random_days.order_list(1500, models, 12).path
    workbook = orders.with_suffix(".xlsx")
    ours.call("paintshop", "solve", orders, "--max-shift", 0, "-o", workbook)
    return workbook


def _times_to_first_plan(url: str, workbook: Path) -> list[float]:
    chromium = shutil.which("chromium")
    if not chromium:
        raise FileNotFoundError("this suite needs Chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    times = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        for _ in range(9):
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(url)
            page.set_input_files("#sheet-file", workbook)
            page.wait_for_selector("#as-given")
            times.append(page.evaluate(TIME_TO_PLAN))
            page.click("#stop")
            page.wait_for_selector("#plans")
            page.close()
    return times


def _under_load(client: Client) -> float:
    """The longest wait for a small answer, while clients run jobs and uploads keep stalling."""
    # Each client has another day, so an answer that went to the wrong one fails its recount.
    days = {models: _workbook(models).read_bytes() for models in range(30, 30 + CLIENTS)}
    is_over = threading.Event()

    def run_jobs(models: int) -> None:
        orders = random_days.orders(1500, models, 12, 1)
        for _ in range(JOBS // CLIENTS):
            _recount(orders, client.job(days[models], 0.3))

    def keep_stalling() -> None:
        while not is_over.is_set():
            with contextlib.ExitStack() as uploads:
                for _ in range(STALLED_UPLOADS):
                    uploads.enter_context(client.stall(31 << 20))
                is_over.wait(10)

    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        stalling = pool.submit(keep_stalling)
        clients = [pool.submit(run_jobs, models) for models in days]
        waits = []
        try:
            while not all(own.done() for own in clients):
                started = time.perf_counter()
                client("GET", "openapi.json")
                waits.append(time.perf_counter() - started)
                time.sleep(0.05)
        finally:
            is_over.set()
    for own in [*clients, stalling]:
        own.result()
    return max(waits)


def _recount(orders: list[tuple[str, str]], result: Any) -> None:
    """Fails unless each order is there once, in a place of its model, with the stated switches."""
    planned = [orders[source - 1] for source in result["source"]]
    colors = [color for _, color in planned]
    if (
        sorted(result["source"]) != list(range(1, len(orders) + 1))
        or [model for model, _ in planned] != [model for model, _ in orders]
        or colors != result["colors"]
        or sum(a != b for a, b in pairwise(colors)) != result["switches"]
    ):
        raise ValueError("the server's result is no plan of its day")
