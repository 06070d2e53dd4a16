"""A server for a test, and what its tests share."""

import json
import random
import re
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

import openpyxl

ROOT = Path(__file__).parents[3]
DATA = ROOT / "data"


class Server:
    """A `paintshop serve` of the test's own, on a free port of the loopback address."""

    def __init__(self, *flags):
        self.flags, self.port = flags, 0
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        """Starts it, on the same port if it ran before."""
        command = ["paintshop", "serve", "--port", str(self.port), "--no-open", *self.flags]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.url = self.process.stdout.readline().strip()
        self.port = urllib.parse.urlsplit(self.url).port

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def megabytes(self, field="VmHWM"):
        """The most memory that it has held, or another size that Linux reports."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s+(\d+)", status)[1]) * 1024 / 1e6

    def call(self, method, path, body=None, headers=None):
        """The status, the body (parsed if it is JSON) and the headers."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.url}api/v1/{path}", data, headers or {})
        request.method = method
        try:
            answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            is_json = answer.headers["Content-Type"] == "application/json"
            return answer.status, json.load(answer) if is_json else answer.read(), answer.headers

    def upload(self, content, name="day.csv"):
        status, created, _ = self.call("POST", f"sheets?name={urllib.parse.quote(name)}", content)
        assert status == 201
        return created["id"]

    def ended(self, job):
        """A job's progress, once it has ended."""
        wait(lambda: not self.call("GET", f"jobs/{job}/status")[1]["running"])
        return self.call("GET", f"jobs/{job}")[1]


def wait(condition):
    """The first true value of `condition`, within a minute."""
    for _ in range(1200):
        if value := condition():
            return value
        time.sleep(0.05)
    raise TimeoutError


def write_file(path, content):
    """Writes a text, or a workbook whose content is the rows of each of its tabs."""
    if isinstance(content, str):
        path.write_text(content)
        return path
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in content.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
    book.save(path)
    return path


def hard_day():
    """A list whose best plan no search proves soon."""
    draw = random.Random(1).randrange
    return ("model,color\n" + "".join(f"m{draw(9)},c{draw(12)}\n" for _ in range(600))).encode()


def command_json(*arguments, cwd=None):
    """The JSON that `paintshop` prints, which must end with exit code 0."""
    command = ["paintshop", *map(str, arguments), "--json"]
    ran = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return json.loads(ran.stdout)
