"""`-o` replaces no file that belongs to the input, however the input was named."""

import subprocess

import pytest

VEHICLES = "Date;SeqRank;Ident;Paint Color;HPRC1\n2003 9 5;1;A;1;0\n2003 9 5;2;B;2;0\n"
FILES = {
    "vehicles.txt": VEHICLES,
    "ratios.txt": "Ratio;Prio;Ident\n1/2;1;HPRC1\n",
    "paint_batch_limit.txt": "limitation\n5\n",
    "day.csv": "model,color\nvan,red\n",
}


@pytest.mark.parametrize(
    "line",
    [
        "paintshop solve . -o ratios.txt",
        "paintshop solve vehicles.txt -o paint_batch_limit.txt",
        "paintshop solve - -o day.csv < day.csv",
        "paintshop solve /dev/stdin -o day.csv < day.csv",
        "paintshop solve vehicles.txt --costs - -o day.csv < day.csv",
        "qubo solve - -o day.csv < day.csv",
    ],
)
def test_an_input_is_not_replaced(line, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    ran = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 2 and "this is an input file" in ran.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == FILES
