"""The suites of the paint shop."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

from ..comparisons import Limits, on_day
from ..peers import ANNEALER, CP_SAT, HIGHS
from ..problems import random_days
from ..problems.day import read_orders, read_renault
from ..reference import known
from ..runner import Run

PLANT_COLOR = "外色描述"
# What counts as one model in the plant's exports: the body, the trim, the interior and the battery.
PLANT_MODELS = {
    "by body": ["车型"],
    "by body and trim": ["车型", "车辆等级描述"],
    "by whole build": ["车型", "车辆等级描述", "内饰描述", "电池特征"],
}
# Four Renault days on which the peers range from proving the optimum to gaining nothing.
RENAULT_DAYS = [
    "renault/A/024_38_3_EP_ENP_RAF",
    "renault/A/039_38_4_EP_RAF_ch1",
    "renault/B/023_EP_ENP_RAF_S23_J3",
    "renault/B/029_EP_ENP_RAF_S21_J6",
]


def side_by_side(data: Path) -> Iterator[Run]:
    """One second of ours against half a minute of each peer."""
    exact: Limits = {"auto": 1, CP_SAT: 30, HIGHS: 30}
    limits: Limits = {**exact, ANNEALER: 10}
    for name in RENAULT_DAYS:
        day = read_renault(data / name)
        yield from on_day("Renault's days", name, day, limits)
        panel = "Renault's days, no order moved over 100 places"
        yield from on_day(panel, f"{name}, within 100", day.within(100), exact)
    panel = "Days as in the paper"
    yield from on_day(panel, "D-Wave's example", random_days.dwave_example(), limits)
    yield from on_day(panel, "1,000 cars, 10 colors", random_days.as_in_the_paper(1000, 10), limits)
    yield from on_day("The binary paint shop", "1,024 pairs", random_days.binary(1024), limits)


def batches(data: Path) -> Iterator[Run]:
    """Days on which models come in batches. We have no flags but the columns."""
    limits: Limits = {"auto": None, CP_SAT: 10, HIGHS: 10}
    for meaning, columns in PLANT_MODELS.items():
        for row in known(f"paint {meaning}"):
            day = read_orders(data / row.file, columns, PLANT_COLOR)
            name = f"{Path(row.file).stem}, {meaning}"
            yield from on_day(f"A plant's days, {meaning}", name, day, limits)
    for models, colors, batch in [(6, 16, 3), (6, 30, 10), (6, 16, 30), (20, 2, 10), (500, 20, 3)]:
        day = random_days.order_list(1000, models, colors, batch)
        name = f"{models} models, {colors} colors, batches of {batch}"
        yield from on_day("Generated batches", name, day, limits)


def proofs(_: Path) -> Iterator[Run]:
    """Small days as in the paper, with 5 seconds for each solver."""
    for cars, colors in [(300, 2), (50, 10), (150, 5), (150, 15)]:
        for seed in (1, 2):
            day = random_days.as_in_the_paper(cars, colors, seed)
            name = f"{cars} cars, {colors} colors, seed {seed}"
            limits: Limits = {"exact": 5, CP_SAT: 5, HIGHS: 5}
            yield from on_day("Small days as in the paper, by `exact`", name, day, limits)


def rules(data: Path) -> Iterator[Run]:
    """Our own results on all of Renault's days, under a plant's rules, and on the paper's size."""
    default: Limits = {"auto": None}
    for row in known("paint"):
        day = read_renault(data / row.file)
        yield from on_day("Renault's days", row.file, day, default)
        if "/A/" in row.file:
            ruled = read_renault(data / row.file, with_rules=True)
            yield from on_day(
                "Set A, with batch limit and previous color", row.file, ruled, default
            )
            yield from on_day("Set A, within 60 places", row.file, day.within(60), default)
    for colors, seed in product((5, 10, 15), range(1, 6)):
        day, name = random_days.as_in_the_paper(150, colors, seed), f"{colors} colors, seed {seed}"
        yield from on_day("150 cars in 5, 10 and 15 colors", name, day, default)
        yield from on_day("The same, by `exact` in 10 s", name, day, {"exact": 10})
    for seed in range(1, 6):
        day = random_days.as_in_the_paper(150, 10, seed)
        fillers = json.loads(day.path.read_text())["filler"]
        for coat in ("sequential", "both"):
            coated = replace(day, flags=f"--coat {coat}", fillers=fillers)
            yield from on_day(
                f"150 cars, 10 colors, `--coat {coat}`", f"seed {seed}", coated, default
            )
