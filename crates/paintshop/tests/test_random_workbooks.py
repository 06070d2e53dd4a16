"""LibreOffice recalculates the plans of workbooks with seeded random mixes of features.

Each feature is a function that adds to a `Day`. The oracle is LibreOffice: what it computes for an
order in the plan must be what it computed for that order in the day.
"""

import io
import json
import os
import random
import re
import subprocess
import zipfile
from itertools import combinations
from xml.etree import ElementTree

import openpyxl
import PIL.Image
import pytest
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.table import Table

SEEDS = range(int(os.environ.get("PAINTSHOP_WORKBOOKS", "60")))
PAINTS = {"R1": "red", "B2": "blue", "W3": "white"}
# The columns beside the list begin here, whatever the list's own features add.
SIDE = 22


class Day:
    """A list of orders under a title, and the features that were added to it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.book = openpyxl.Workbook()
        self.sheet = self.book.active
        self.sheet.title = "Day's plan"
        self.sheet["A1"] = "Paint plan"
        self.top = self.random.choice([2, 4])
        self.rows = range(self.top + 1, self.top + 1 + self.random.randint(8, 14))
        self.letters = {}
        self.of_order = []
        numbers = list(range(1, len(self.rows) + 1))
        if self.random.random() < 0.2:
            self.random.shuffle(numbers)
        self.seq = dict(zip(self.rows, numbers, strict=True))
        self.codes = {row: self.random.choice(list(PAINTS)) for row in self.rows}
        self.add("Seq", self.seq.get, of_order=False)
        self.add("Order", lambda row: f"K{row * 37 % 101}")
        self.add("Model", lambda _: self.random.choice(["van", "van", "bus"]))
        self.add("Code", self.codes.get)
        self.add("Color", lambda row: PAINTS[self.codes[row]])
        paints = self.book.create_sheet("Paints")
        export = self.book.create_sheet("Export")
        for pair in PAINTS.items():
            paints.append(pair)
        for row in sorted(self.rows, key=self.seq.get):
            export.append([self.seq[row], PAINTS[self.codes[row]], f"dealer {row}"])

    def add(self, header, cell, of_order=True):
        """Fills a column, which is a new one unless the list has it."""
        letter = self.letters.setdefault(header, get_column_letter(len(self.letters) + 1))
        self.sheet[f"{letter}{self.top}"] = header
        for row in self.rows:
            self.sheet[f"{letter}{row}"] = cell(row)
        if of_order:
            self.of_order.append(header)
        return letter

    def span(self, header):
        letter = self.letters[header]
        return f"${letter}${self.rows[0]}:${letter}${self.rows[-1]}"


def colors_by_formula(day):
    helper = day.book.create_sheet("Helper")
    for row in day.rows:
        helper[f"A{row}"] = f"=VLOOKUP('Day''s plan'!D{row},Paints!A:B,2,0)"
    day.book.defined_names["Codes"] = DefinedName(
        "Codes", attr_text=f"'Day''s plan'!{day.span('Code')}"
    )
    first_with = {day.codes[row]: row for row in reversed(day.rows)}

    def color(row):
        return day.random.choice(
            [
                f"=VLOOKUP(A{row},Export!$A:$B,2,0)",
                f"=VLOOKUP(D{row},Paints!$A$1:$B$3,2,0)",
                f"=VLOOKUP($D${row},Paints!$A$1:$B$3,2,0)",
                f"=VLOOKUP(D{first_with[day.codes[row]]},Paints!A:B,2,0)",
                f"=VLOOKUP(INDEX(Codes,{row - day.top}),Paints!A:B,2,0)",
                f'=VLOOKUP(INDIRECT("D{row}"),Paints!A:B,2,0)',
                f"=Export!B{day.seq[row]}",
                f"=Helper!A{row}",
            ]
        )

    day.add("Color", color)


def values_by_formula(day):
    day.add("Dealer", lambda _: f"=INDEX(Export!C:C,ROW()-{day.top})")
    label = day.add("Label", lambda row: f'=B{row}&" at "&A{row}')
    day.add("Length", lambda row: f"=LEN({label}{row})&E{row}")


def same_as_above(day):
    letter = day.add("Region", lambda _: None)
    first = day.rows[0]
    day.add("Region", lambda row: f"={letter}{row - 1}" if row > first else "north")


def paired_by_row(day):
    """Formulas that pair the list's rows with those of another sheet, without naming a row."""
    extra = day.book.create_sheet("Extra")
    extra[f"A{day.top}"] = "Weight"
    for row in day.rows:
        extra[f"A{row}"] = 10 * row
    extra.add_table(Table(displayName="Weights", ref=f"A{day.top}:A{day.rows[-1]}"))
    weights = f"Extra!$A${day.rows[0]}:$A${day.rows[-1]}"
    day.add("Mass", lambda _: "=Weights[[#This Row],[Weight]]&B$1")
    day.add("Label in kg", lambda _: f'=TRIM({weights})&" kg"')
    day.add("At least", lambda _: f'=MAX({weights}*1,0)&" kg"')
    day.add("Sum in kg", lambda row: f'=SUMIF({day.span("Order")},B{row},{weights})&" kg"')
    day.add("Seller", lambda _: f"=VLOOKUP({day.span('Seq')},Export!$A:$C,3,0)")


def counted_on(day):
    if list(day.seq.values()) == sorted(day.seq.values()):
        day.add("Seq", lambda row: f"=A{row - 1}+1" if row > day.rows[0] else 1, of_order=False)


def quantities(day):
    letter = day.add("Qty", lambda _: day.random.randint(1, 3), of_order=False)
    day.add("Litres", lambda row: f"=4*{letter}{row}", of_order=False)


def switches_and_total(day):
    letter = day.add("Switch", lambda row: f"=IF(E{row}=E{row - 1},0,1)", of_order=False)
    below = day.rows[-1] + 1
    day.sheet[f"A{below}"] = "Total"
    day.sheet[f"{letter}{below}"] = f"=SUM({day.span('Switch')})"
    day.sheet.row_breaks.append(Break(id=below))
    rule = FormulaRule(formula=[f"$E{day.rows[0]}<>$E{day.rows[1]}"], font=Font(bold=True))
    day.sheet.conditional_formatting.add(day.span("Color").replace("$", ""), rule)


def booth_sheet(day):
    booth = day.book.create_sheet("Booth")
    for row in day.rows:
        booth.append([f"='Day''s plan'!E{row}", f"=UPPER(A{row - day.top})"])


def beside_the_list(day):
    letter = get_column_letter(SIDE)
    for row, color in enumerate(["Choices", *PAINTS.values()], day.top + 1):
        day.sheet[f"{letter}{row}"] = color
    choices = DataValidation(
        type="list", formula1=f"${letter}${day.top + 2}:${letter}${day.top + 4}"
    )
    choices.add(day.span("Color").replace("$", ""))
    day.sheet.add_data_validation(choices)
    day.sheet.cell(day.top + 2, SIDE + 2, 1.5)
    rate = f"${get_column_letter(SIDE + 2)}${day.top + 2}"
    day.add("Price", lambda row: f"=LEN(E{row})*{rate}")


def attachments(day):
    day.sheet[f"B{day.random.choice(day.rows)}"].comment = Comment("for the fair", "planning")
    day.sheet[f"B{day.random.choice(day.rows)}"].hyperlink = "https://example.com/order"
    png = io.BytesIO()
    PIL.Image.new("RGB", (12, 12)).save(png, "png")
    day.sheet.add_image(Image(png), f"B{day.random.choice(day.rows)}")


def shifts_in_groups(day):
    day.add("Shift", lambda row: "early" if day.seq[row] <= 4 else "late", of_order=False)
    day.sheet.row_dimensions.group(day.rows[1], day.rows[3])


def merges_or_table(day):
    """Excel allows no merged cells in a table."""
    if day.random.random() < 0.5:
        day.add("Ticket", lambda _: '="T"&Orders[[#This Row],[Seq]]')
        last = get_column_letter(len(day.letters))
        day.sheet.add_table(Table(displayName="Orders", ref=f"A{day.top}:{last}{day.rows[-1]}"))
        return
    remark = day.add("Remark", lambda row: "audit" if row == day.rows[0] else None)
    checked = day.add("Checked", lambda _: None)
    day.sheet.merge_cells(f"{remark}{day.rows[0]}:{checked}{day.rows[0]}")
    day.sheet.merge_cells(f"{checked}{day.rows[2]}:{checked}{day.rows[-2]}")


FEATURES = [
    colors_by_formula,
    values_by_formula,
    same_as_above,
    paired_by_row,
    counted_on,
    quantities,
    switches_and_total,
    booth_sheet,
    beside_the_list,
    attachments,
    shifts_in_groups,
    merges_or_table,
]


def recalculate(paths, folder):
    """Has LibreOffice compute these workbooks anew, and save them in `folder` under their names."""
    bare = folder.with_name(f"{folder.name}-bare")
    bare.mkdir()
    for path in paths:
        with zipfile.ZipFile(path) as old, zipfile.ZipFile(bare / path.name, "w") as new:
            for name in old.namelist():
                new.writestr(name, re.sub(rb"(</f>)<v>[^<]*</v>", rb"\1", old.read(name)))
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder]
    subprocess.run([*command, *bare.iterdir()], check=True, capture_output=True)


def paintshop(*arguments):
    return subprocess.run(["paintshop", *arguments, "--json"], capture_output=True, text=True)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """The folder of all files, and each seed's day and run. LibreOffice starts only twice."""
    root = tmp_path_factory.mktemp("workbooks")
    (root / "plans").mkdir()
    days = {seed: Day(seed) for seed in SEEDS}
    for seed, day in days.items():
        for feature in FEATURES:
            if day.random.random() < 0.5:
                feature(day)
        day.book.save(root / f"{seed}.xlsx")
    recalculate(root.glob("*.xlsx"), root / "days")
    runs = {
        seed: paintshop(
            "solve",
            root / f"days/{seed}.xlsx",
            "--iterations=50",
            "-o",
            root / f"plans/{seed}.xlsx",
        )
        for seed in SEEDS
    }
    recalculate(root.glob("plans/*.xlsx"), root / "fresh")
    return root, days, runs


def orders(path, day):
    """Each row's values of its order, and whether it has the note, the link and the picture."""
    sheet = openpyxl.load_workbook(path, data_only=True).worksheets[0]
    pictures = [image.anchor._from.row + 1 for image in sheet._images]
    for cell in sheet["B"][day.top :]:
        if cell.value is not None:
            values = tuple(sheet[f"{day.letters[name]}{cell.row}"].value for name in day.of_order)
            yield (
                values,
                (cell.comment is not None, cell.hyperlink is not None, cell.row in pictures),
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_every_order_keeps_its_values_when_the_plan_is_recalculated(planned, seed):
    root, days, runs = planned
    assert runs[seed].returncode == 0, runs[seed].stderr
    result = json.loads(runs[seed].stdout)
    day, plan, fresh = (root / folder / f"{seed}.xlsx" for folder in ["days", "plans", "fresh"])

    # An order that is split has its note and its picture in its first row.
    assert dict(reversed(list(orders(fresh, days[seed])))) == dict(orders(day, days[seed]))
    checked = paintshop("check", day, fresh)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    assert json.loads(checked.stdout)["switches"] == result["switches"]

    # No sheet has a saved result that is out of date.
    saved, computed = (openpyxl.load_workbook(path, data_only=True) for path in [plan, fresh])
    for sheet in saved:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            assert cell.value == computed[sheet.title][cell.coordinate].value, cell

    # The workbook is kept whole, and has nothing that Excel would repair.
    assert not any("cannot be kept" in note["text"] for note in result["notes"])
    with zipfile.ZipFile(plan) as archive:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels", ".vml")):
                ElementTree.fromstring(archive.read(name))
    sheet = saved.worksheets[0]
    assert all(a.isdisjoint(b) for a, b in combinations(sheet.merged_cells.ranges, 2))
    for table in sheet.tables.values():
        assert [cell.value for cell in sheet[table.ref][0]] == table.column_names
        assert len(sheet[table.ref]) == 1 + len(list(orders(plan, days[seed])))


def test_the_random_plans_move_orders_split_rows_and_replace_formulas(planned):
    root, days, runs = planned
    results = [json.loads(run.stdout) for run in runs.values()]
    assert sum(result["moved"] > 0 for result in results) > 0.8 * len(SEEDS)
    assert any("results of formulas" in note["text"] for own in results for note in own["notes"])
    rows = {seed: len(list(orders(root / f"plans/{seed}.xlsx", days[seed]))) for seed in SEEDS}
    assert any(rows[seed] > len(days[seed].rows) for seed in SEEDS)


def test_a_script_s_placeholder_zeros_are_not_written_as_values(tmp_path):
    day = Day(0)
    day.add("Dealer", lambda row: f"=VLOOKUP(A{row},Export!A:C,3,0)")
    day.book.save(tmp_path / "script.xlsx")
    zeros, plan = tmp_path / "zeros.xlsx", tmp_path / "plan.xlsx"
    with zipfile.ZipFile(tmp_path / "script.xlsx") as old, zipfile.ZipFile(zeros, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", old.read(name)))
    assert {values[-1] for values, _ in orders(zeros, day)} == {0}

    run = paintshop("solve", zeros, "--iterations=50", "-o", plan)
    assert json.loads(run.stdout)["moved"] > 0
    recalculate([zeros, plan], tmp_path / "fresh")
    before, after = (dict(orders(tmp_path / "fresh" / own.name, day)) for own in [zeros, plan])
    assert after == before


@pytest.mark.parametrize("is_direct", [True, False])
def test_a_result_for_another_quantity_gets_a_warning(tmp_path, is_direct):
    day = Day(0)
    count = day.add("Qty", lambda row: 1 + row % 3)
    if not is_direct:
        quantity = count
        count = day.add("Net", lambda row: f"={quantity}{row}*7")
    day.add("Load", lambda row: f'={count}{row}&" of "&A{row}')
    day.book.save(tmp_path / "day.xlsx")
    recalculate([tmp_path / "day.xlsx"], tmp_path / "saved")
    run = paintshop(
        "solve", tmp_path / "saved/day.xlsx", "--iterations=50", "-o", tmp_path / "plan.xlsx"
    )
    assert any("for the quantities" in note["text"] for note in json.loads(run.stdout)["notes"])
