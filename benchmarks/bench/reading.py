"""The time and memory that reading a model takes in each format, at one and four million terms."""

import gzip
import lzma
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from . import table
from .ours import GNU_TIME, call, peak_megabytes


def write_files(folder: Path, terms: int) -> Iterator[Path]:
    """A sparse model with ten terms for each variable, or a dense one where the format is dense."""
    draw, size, side = np.random.default_rng(1), terms // 10, math.isqrt(terms)
    ends = np.sort(draw.integers(1, size + 1, (2, terms)), axis=0).tolist()
    values = draw.integers(1, 100, terms).tolist()

    def entries(form: str) -> str:
        return "".join(map(form.format, *ends, values))

    def each(form: str) -> str:
        return "".join(map(form.format, range(1, size + 1)))

    lower, products = entries("{1} {0} {2}\n"), entries(" - {2} x{0} * x{1}\n")
    columns = each(" x{} obj -1\n") + "BOUNDS\n" + each(" BV b x{}\n")
    texts = {
        "m.lp": f"min\n [\n{products}] / 2\nbin\n" + each(" x{}\n"),
        "m.mps": f"ROWS\n N obj\nCOLUMNS\n{columns}QUADOBJ\n" + entries(" x{} x{} {}\n") + "ENDATA",
        "m.qplib": f"m\nQBN\nminimize\n{size}\n{terms}\n{lower}-1\n0\n0\n1e30\n" + "0\n" * 6,
        "m.mtx": f"%%MatrixMarket matrix coordinate real general\n{size} {size} {terms}\n{lower}",
        "m.qs": f"{size} {terms}\n{lower}",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    (folder / "m.qs.gz").write_bytes(gzip.compress(texts["m.qs"].encode(), 1))
    (folder / "m.qs.xz").write_bytes(lzma.compress(texts["m.qs"].encode(), preset=0))
    matrix = draw.integers(-99, 100, (side, side))
    np.save(folder / "m.npy", matrix)
    np.savetxt(folder / "m.csv", matrix, "%d", ",")
    yield from sorted(folder.iterdir())


def run(_: Path) -> None:
    """The whole command with no time to search."""
    rows: dict[str, list[object]] = {}
    for terms in (10**6, 4 * 10**6):
        with tempfile.TemporaryDirectory() as folder:
            for path in write_files(Path(folder), terms):
                _result, seconds, log = call(path, "--time-limit 0", GNU_TIME, "qubo")
                rows.setdefault(path.name[1:], []).extend(
                    [f"{seconds:.2f}", round(peak_megabytes(log))]
                )
    table.header("Format", "A million terms, s", "Peak MB", "Four million, s", "Peak MB")
    for name, cells in rows.items():
        table.row(name, *cells)
