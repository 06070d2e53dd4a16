"""The page in a browser, used as a planner uses it."""

import csv
import io
import random
import shutil

import tomllib
from playwright.sync_api import expect
from server import command_json, write_file

expect.set_options(timeout=60_000)
SCREEN = {"width": 1280, "height": 720}


def launch_chromium(playwright):
    chromium = shutil.which("chromium")
    assert chromium, "these tests need Chromium"
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return playwright.chromium.launch(executable_path=chromium, args=quiet)


class Planner:
    """One tab. `planner["#id"]` finds an element."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder
        self.day = None

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def click(self, name):
        self.page.get_by_role("button", name=name).click()

    def write(self, name, content):
        return write_file(self.folder / name, content)

    def wait_until_read(self):
        expect(self["#day-name"]).to_be_visible()
        expect(self["[aria-busy]"]).to_have_count(0)

    def open(self, day, *others):
        """Chooses a sheet, together with any other files."""
        self.day = day
        self.page.set_input_files("#sheet-file", [day, *others])
        expect(self["#day-name"]).to_contain_text(day.name)
        self.wait_until_read()

    def load_plant(self, path):
        self.page.set_input_files("#plant-file", path)
        expect(self["#notice"]).to_contain_text(path.name)

    def unfold(self, section):
        if self[f"#{section}"].get_attribute("open") is None:
            self[f"#{section} > summary"].click()

    def fill(self, section, **fields):
        self.unfold(section)
        for key, value in fields.items():
            self[f"#{key}"].fill(str(value))

    def role(self, header):
        self.unfold("columns")
        return self.page.get_by_label(f"What the column {header} means", exact=True)

    def expect_plan(self, number):
        expect(self["#plan-title"]).to_contain_text(f"Plan {number} ")

    def solve(self, number=1):
        """Solves, and waits for the plan with this number, or with None for the lack of one."""
        self["#seconds"].select_option("2")
        self["#solve"].click()
        if number is None:
            expect(self["#no-plan"]).to_be_visible()
        else:
            self.expect_plan(number)

    def download(self, button):
        with self.page.expect_download() as started:
            self.click(button)
        path = self.folder / "downloads" / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def plant_file(self):
        return tomllib.loads(self.download("Save the plant file").read_text())

    def checked_plan(self, *flags):
        """Downloads the plan in view, and gives what `check` says of it under these flags.

        Without any, it is checked under the rules that the page saves for it.
        """
        self.plan = self.download("Download the plan")
        if not flags:
            self.unfold("plans")
            flags = ["--plant", self.download("Save the rules of plan")]
        checked = command_json("check", self.day, self.plan, *flags)
        expect(self[".tiles b"].first).to_have_text(str(checked["switches"]))
        return checked


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text())))


def orders(cars, header=("Seq", "Order", "Model", "Color", "Sunroof"), seed=1):
    """The rows of a list whose positions start at 2041, with its header."""
    draw = random.Random(seed).choice
    colors = ["Red", "Blue", "White", "Black"]
    body = [
        [2041 + car, f"K{car}", draw(["van", "bus"]), draw(colors), draw(["yes", "no", "no", "no"])]
        for car in range(cars)
    ]
    return [list(header), *body]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)
