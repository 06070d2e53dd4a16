"""Each command at ten times the usual size, and its refusal of a size that is only claimed."""

import random
import subprocess
import tempfile
import time
from pathlib import Path

from . import table
from .ours import GNU_TIME, PAINTSHOP, peak_megabytes

COMMANDS = [
    "paintshop generate --cars 15000 --colors 20 -o day.json",
    "paintshop solve day.json -o day.csv --report day.html",
    "paintshop check day.json day.csv",
    "paintshop export day.json --format lp -o day.lp",
    "scatter-search day.json",
    "khot-tabu day.json",
    "rpmts day.json",
    "maintain-color day.json",
    "qubo solve model.coo",
    "qubo convert model.coo --to lp -o model.lp",
    "permutation-qubo solve tour.tsp -o best.tour",
    "permutation-qubo check tour.tsp best.tour",
    "permutation-qubo weights tour.tsp",
    "car-sequencing solve plant -o sequence.txt --report sequence.html",
    "car-sequencing bounds plant",
    "car-sequencing check plant sequence.txt",
]
CLAIMS = {
    "paintshop solve lines.csv": "model,color" + "\na,b" * 2_100_000,
    "paintshop solve cars.csv": "model,color" + "\na,b" * 1_000_001,
    "paintshop solve deep.yml": "sequence: " + "[" * 10**6,
    "qubo solve claim.txt --format maxcut": "9000000 4000000000\n1 2 1",
    "permutation-qubo solve claim.dat": "500\n1 2",
    "car-sequencing solve claim.txt": "100000 64 100000\n1 2",
}


def measure(folder: Path, line: str, code: int) -> None:
    """Prints a command's row. It runs within 2 GB of address space."""
    binary, *arguments = line.split()
    capped = ["sh", "-c", 'ulimit -v 2000000; exec "$0" "$@"', str(PAINTSHOP.with_name(binary))]
    started = time.perf_counter()
    done = subprocess.run(
        [*GNU_TIME, *capped, *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode != code:
        raise ValueError(f"{line}: {done.stderr}")
    seconds = time.perf_counter() - started
    table.row(f"`{line}`", f"{seconds:.2f}", round(peak_megabytes(done.stderr)))


def write_inputs(folder: Path, day: Path) -> None:
    """A random model and tour, and a real day with each car ten times."""
    draw = random.Random(1).randrange
    terms = (f"{draw(10**5)} {draw(10**5)} {draw(-100, 101)}\n" for _ in range(5 * 10**5))
    (folder / "model.coo").write_text("".join(terms))
    cities = "".join(f"{city} {draw(10**5)} {draw(10**5)}\n" for city in range(1, 10_001))
    head = "DIMENSION: 10000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    (folder / "tour.tsp").write_text(head + cities)
    (folder / "plant").mkdir()
    for file in day.iterdir():
        (folder / "plant" / file.name).write_bytes(file.read_bytes())
    header, *rows = (day / "vehicles.txt").read_text().strip().split("\n")
    cars = (f"2020 1 1;{n};{n};{row.split(';', 3)[3]}" for n, row in enumerate(rows * 10))
    (folder / "plant" / "vehicles.txt").write_text("\n".join([header, *cars]))


def run(data: Path) -> None:
    """Both tables."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_inputs(folder, data / "renault" / "A" / "024_38_3_EP_ENP_RAF")
        table.header("Command", "Seconds", "Peak MB")
        for line in COMMANDS:
            measure(folder, line, 0)
        table.header("Refused", "Seconds", "Peak MB")
        for line, content in CLAIMS.items():
            (folder / line.split()[2]).write_text(content)
            measure(folder, line, 2)
