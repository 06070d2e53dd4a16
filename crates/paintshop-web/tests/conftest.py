import pytest
from server import Server


@pytest.fixture
def server():
    with Server("--public-url", "https://paint.example.com/booth/") as server:
        yield server
