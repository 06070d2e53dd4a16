import pytest
from planner import SCREEN, Planner, launch_chromium
from playwright.sync_api import sync_playwright
from server import Server


@pytest.fixture
def server():
    with Server("--public-url", "https://paint.example.com/booth/") as server:
        yield server


@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="module")
def chromium(playwright):
    browser = launch_chromium(playwright)
    yield browser
    browser.close()


@pytest.fixture
def planner(chromium, server, tmp_path):
    """A new visitor. No script may fail, break the page's policy, or ask another server."""
    context = chromium.new_context(viewport=SCREEN)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda log: "Content Security" in log.text and faults.append(log.text))
    page.on("request", lambda sent: server.url[:-1] in sent.url or faults.append(sent.url))
    page.goto(server.url)
    yield Planner(page, tmp_path)
    context.close()
    assert not faults
