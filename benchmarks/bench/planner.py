"""What a planner adds: batch limits, two coats, and long order lists."""

import json
import random
import tempfile
from itertools import groupby, pairwise
from pathlib import Path

from . import table
from .days import cases
from .ours import call


def batch_limits(data: Path) -> None:
    """Each Renault folder with its own limit and previous color, with no flags."""
    rows = []
    for case in cases(data, "renault/"):
        folder = case.day.path.parent
        limit = int((folder / "paint_batch_limit.txt").read_text().split()[1].rstrip(";"))
        cars = [
            line.split(";") for line in case.day.path.read_text().splitlines()[1:] if ";" in line
        ]
        previous = max((car for car in cars if car[0] != cars[-1][0]), key=lambda car: int(car[1]))[
            3
        ]
        result, seconds, _ = call(folder, "")
        ours, plant = (
            case.day.recount(colors) + (colors[0] != previous)
            for colors in (result["colors"], case.day.in_place or [])
        )
        if ours != result["switches"] or any(
            len(list(run)) > limit for _, run in groupby(result["colors"])
        ):
            raise ValueError(f"{folder}: the plan is not as reported")
        rows.append(
            (
                ours,
                plant,
                result["lower_bound"],
                ours > plant,
                result["status"] == "optimal",
                seconds,
            )
        )
    *sums, times = zip(*rows, strict=True)
    table.header(
        "Valid plans",
        "Switches",
        "The plants'",
        "Our bound",
        "Worse than the plant",
        "Proved",
        "Longest, s",
    )
    table.row(len(rows), *(sum(column) for column in sums), f"{max(times):.2f}")


def coats(data: Path) -> None:
    """Both coats together against one after the other: the switches of the two, summed."""
    table.header(
        "Days",
        "Limit",
        "`sequential`",
        "`both`",
        "Its bound",
        "Days better",
        "Days worse",
        "Longest, s",
    )
    for size in ("50-c10", "150-c5", "150-c10", "150-c15", "1000-c10"):
        for flags in ("", "--time-limit 1"):
            pairs, bound, longest = [], 0, 0.0
            for case in cases(data, f"mcmcpsp/n{size}-"):
                fillers = json.loads(case.day.path.read_text())["filler"]
                costs = []
                for coat in ("sequential", "both"):
                    result, seconds, _ = call(case.day.path, f"--coat {coat} {flags}")
                    changes = sum(fillers[a] != fillers[b] for a, b in pairwise(result["colors"]))
                    costs.append(case.day.recount(result["colors"]) + changes)
                pairs.append(costs)
                bound, longest = bound + result["lower_bound"], max(longest, seconds)
            table.row(
                f"n{size}",
                "1 s" if flags else "none",
                *(sum(column) for column in zip(*pairs, strict=True)),
                bound,
                sum(both < sequential for sequential, both in pairs),
                sum(both > sequential for sequential, both in pairs),
                f"{longest:.2f}",
            )


def files(_: Path) -> None:
    """Reads and writes 100,000 orders of six columns, around the greedy method."""
    draw = random.Random(1).randrange
    orders = (
        f"{n + 1},{n:07},model {draw(200)},color {draw(12)},dealer {draw(500)},{draw(9999) / 4}"
        for n in range(100_000)
    )
    table.header("Read", "Written", "Seconds, best of 3")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "day.csv").write_text(
            "position,order,model,color,dealer,weight\n" + "\n".join(orders)
        )
        for source, target in [
            ("day.csv", "plan.csv"),
            ("day.csv", "day.xlsx"),
            ("day.xlsx", "plan.xlsx"),
        ]:
            flags = f"--method maintain-color -o {folder / target}"
            seconds = min(call(folder / source, flags)[1] for _ in range(3))
            table.row(Path(source).suffix, Path(target).suffix, f"{seconds:.2f}")
