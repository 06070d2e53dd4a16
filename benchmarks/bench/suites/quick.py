"""A shortened protocol on generated days and models, which needs no outside data."""

from collections.abc import Iterator
from pathlib import Path

from ..comparisons import Limits, on_day, on_model
from ..peers import ANNEALER, CP_SAT, HIGHS
from ..problems import random_days, random_models
from ..runner import Run
from .models import against_all


def runs(_: Path) -> Iterator[Run]:
    """The peers have 3 seconds for a day and we have 1. All have 1 second for a model."""
    exact: Limits = {"auto": 1, CP_SAT: 3, HIGHS: 3}
    orders = random_days.order_list(300, 12, 10)
    for name, day, limits in [
        ("300 orders", orders, exact),
        ("300 orders, within 40 places", orders.within(40), exact),
        ("1,000 orders in batches", random_days.order_list(1000, 6, 12, 40), exact),
        ("1,000 cars, 2 colors", random_days.as_in_the_paper(1000, 2), {**exact, ANNEALER: 3}),
        ("50 cars, 10 colors", random_days.as_in_the_paper(50, 10), exact),
    ]:
        yield from on_day(name, name, day, limits)
    for name, model in [
        ("Max-cut, 2,000 vertices", random_models.max_cut(2000, 6)),
        ("4 colors for 300 vertices", random_models.coloring(300, 15, 4)),
        ("Bisection of 500 vertices", random_models.bisection(500, 6)),
        ("Set cover, 200 by 2,000", random_models.set_cover(200, 2000)),
        ("100 jobs for 5 agents", random_models.assignment(5, 100)),
        ("Job shop, 8 by 8", random_models.job_shop(8, 8)),
    ]:
        yield from on_model(name, name, model, against_all(1))
