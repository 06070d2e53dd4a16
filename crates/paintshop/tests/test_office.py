"""Workbooks that LibreOffice saves are read, and it opens and computes our plans."""

import csv
import json
import subprocess

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.table import Table

COLORS = ["Red", "Blue", "Red", "Blue", "White", "Red", "White", "Blue"]


def convert(path, kind):
    folder = path.parent / "saved"
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{kind.split(':')[0]}"


def paintshop(*arguments):
    ran = subprocess.run(["paintshop", *arguments, "--json"], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return json.loads(ran.stdout)


def planners_workbook(path, quantities):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Day's orders"
    sheet.append(["Paint plan"])
    sheet.merge_cells("A1:D1")
    sheet["A1"].font = Font(size=14, bold=True)
    sheet.append(["Seq", "Order", "Model", "Color", "Qty", "Label", "Switch"])
    for row, (color, quantity) in enumerate(zip(COLORS, quantities, strict=True), 3):
        first = row == 3
        switch = f"=IF(D{row}<>D{row - 1},1,0)" + "*0" * first
        label = f'=B{row}&" "&D{row}'
        seq = 1 if first else f"=A{row - 1}+1"
        sheet.append([seq, 700 + row, "van", color, quantity, label, switch])
        sheet.cell(row, 2).number_format = "000000"
        if color == "Red":
            sheet.cell(row, 4).fill = PatternFill("solid", fgColor="FFB0B0")
    sheet.append(["Total", None, None, None, "=SUM(E3:E10)", None, "=SUM(G3:G10)"])
    sheet["B4"].comment = Comment("for the fair", "planning")
    sheet["B5"].hyperlink = "https://example.com/705"
    sheet.add_table(Table(displayName="Orders", ref="A2:G10"))
    counts = book.create_sheet("Counts")
    for row, color in enumerate(sorted(set(COLORS)), 1):
        own = "'Day''s orders'!"
        counts.append([color, f"=SUMIF({own}$D$3:$D$10,A{row},{own}$E$3:$E$10)"])
    chart = BarChart()
    chart.add_data(Reference(counts, min_col=2, min_row=1, max_row=3))
    counts.add_chart(chart, "D2")
    book.save(path)


def computed(path, sheet):
    """A sheet as LibreOffice shows it."""
    convert(path, "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1")
    with open(path.parent / "saved" / f"{path.stem}-{sheet}.csv", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_a_plan_opens_with_its_formulas_notes_and_other_sheets(tmp_path):
    planners_workbook(tmp_path / "day.xlsx", [1] * 8)
    day, plan = convert(tmp_path / "day.xlsx", "xlsx"), tmp_path / "plan.xlsx"
    assert paintshop("solve", day, "-o", plan)["switches"] == 2
    *rows, total = computed(plan, "Day's orders")[2:]
    assert [row[0] for row in rows] == [str(place) for place in range(1, 9)]
    assert all(row[5] == f"{int(row[1])} {row[3]}" for row in rows)
    assert (total[4], total[6]) == ("8", "2")
    again = convert(plan, "xlsx")
    orders = openpyxl.load_workbook(again).active["B"]
    assert [cell.value for cell in orders if cell.comment] == [704]
    assert paintshop("check", day, again)["switches"] == 2


def test_ranges_grow_with_the_rows_that_are_split(tmp_path):
    planners_workbook(tmp_path / "day.xlsx", [1, 5, 2, 1, 4, 1, 1, 3])
    day, plan = tmp_path / "day.xlsx", tmp_path / "plan.xlsx"
    paintshop("solve", day, "-o", plan)
    *rows, total = computed(plan, "Day's orders")[2:]
    assert len(rows) > 8 and (total[4], total[6]) == ("18", "2")
    assert computed(plan, "Counts") == [["Blue", "9"], ["Red", "4"], ["White", "5"]]
    assert openpyxl.load_workbook(plan).active.tables["Orders"].ref == f"A2:G{len(rows) + 2}"
    assert paintshop("check", day, plan)["switches"] == 2


@pytest.mark.parametrize("kind", ["ods", "xls", "csv"])
def test_every_way_of_saving_gives_one_result(kind, tmp_path):
    planners_workbook(tmp_path / "day.xlsx", [1, 2] * 4)
    saved = convert(tmp_path / "day.xlsx", kind)
    result = paintshop("solve", saved, "-o", tmp_path / "plan.xlsx")
    assert result["colors"] == paintshop("solve", tmp_path / "day.xlsx")["colors"]
    assert paintshop("check", saved, tmp_path / "plan.xlsx")["switches"] == 2
