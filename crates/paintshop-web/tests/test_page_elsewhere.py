"""The page's main path in Firefox, and behind nginx."""

import re
import shutil
import socket
import subprocess

import pytest
from marionette_driver import By
from marionette_driver.marionette import Marionette
from planner import SCREEN, Planner, orders
from server import ROOT, Server, command_json, wait, write_file

NGINX = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    {temporary_folders}
    server {{
        listen 127.0.0.1:{port};
        {location}
    }}
}}
"""


def test_the_main_path_in_firefox(server, tmp_path):
    """Playwright needs a Firefox of its own, so Mozilla's Marionette drives this one."""
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "this test needs Firefox"
    day = write_file(tmp_path / "day.xlsx", {"List": orders(1500)})
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(tmp_path)}
    firefox = Marionette(
        bin=program, port=free_port(), headless=True, prefs=downloads, gecko_log="-"
    )
    try:
        firefox.start_session({"strictFileInteractability": False})
        firefox.timeout.implicit = 60
        firefox.navigate(server.url)

        def find(selector):
            return firefox.find_element(By.CSS_SELECTOR, selector)

        find("#sheet-file").send_keys(str(day))
        find("#moves > summary").click()
        find("#max_delay").send_keys("40")
        for control in ["#rules > summary", "#add-rule", "[value=no_worse]", "#solve"]:
            find(control).click()
        find("#plans")
        firefox.refresh()
        assert "At most 1 in any 3 cars with Sunroof = yes" in find("#violations").text
        for control in ["#plans > summary", "#save-plan-rules", "#download-plan"]:
            find(control).click()
        plan, rules = (tmp_path / f"day-plan.{kind}" for kind in ["xlsx", "toml"])
        wait(lambda: all(file.exists() and file.stat().st_size for file in [plan, rules]))
        checked = command_json("check", day, plan, "--plant", rules)
        assert find(".tiles b").text == str(checked["switches"])
        assert checked["max_delay"] <= 40 and checked["switches"] < checked["given_switches"]
    finally:
        firefox.cleanup()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def proxied_url(tmp_path):
    """The address of a server behind nginx, which is set up as the manual says."""
    port = free_port()
    url = f"http://localhost:{port}/booth/"
    with Server("--public-url", url) as server:
        manual = (ROOT / "docs/planner/api.md").read_text()
        location = re.search(r"```nginx\n(.*?)```", manual, re.S)[1].replace(
            "8765", str(server.port)
        )
        kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        folders = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
        config = tmp_path / "nginx.conf"
        config.write_text(NGINX.format(temporary_folders=folders, port=port, location=location))
        with subprocess.Popen(["nginx", "-p", tmp_path, "-c", config, "-e", "stderr"]) as nginx:
            try:
                wait(lambda: is_listening(port))
                yield url
            finally:
                nginx.terminate()


def test_the_main_path_behind_nginx(chromium, proxied_url, tmp_path):
    with chromium.new_context(viewport=SCREEN) as context:
        page = context.new_page()
        page.goto(proxied_url)
        planner = Planner(page, tmp_path)
        planner.open(planner.write("day.xlsx", {"List": orders(1500)}))
        planner.fill("moves", max_delay=40)
        planner.solve()
        page.reload()
        planner.expect_plan(1)
        checked = planner.checked_plan("--max-delay", 40)
        assert checked["switches"] < checked["given_switches"]
