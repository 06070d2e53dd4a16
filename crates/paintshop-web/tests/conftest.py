import json
import subprocess
import urllib.error
import urllib.request

import pytest


class Server:
    """A `paintshop serve` of the test's own, on a free port of the loopback address."""

    def __init__(self, *flags):
        command = ["paintshop", "serve", "--port", "0", "--no-open", *flags]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.url = self.process.stdout.readline().strip()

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


@pytest.fixture
def server():
    server = Server("--public-url", "https://paint.example.com/booth/")
    yield server
    server.process.kill()
    server.process.communicate()
