"""A buffer before the booth: whole days, short ones beside CP-SAT, and ten times the usual size."""

import json
import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .. import ours, peers
from ..paths import generated
from ..problems import random_days
from ..problems.buffered_day import BufferedDay
from ..problems.day import read_orders, read_renault
from ..records import Instance, Result, Trial, is_below
from ..runner import Run
from . import sizes

# A whole day's panel is its buffer. These are the others.
SHORT, GROWTH = "short", "growth"
NO_TRADES, STEADY, IN_TURN, TRADES = (
    "Without trades",
    "At a fill of two thirds",
    "Trades, then the buffer",
    "With trades",
)
THREADS, SECONDS, PEER_SECONDS = 2, 2, 10
BUFFERS = [(3, 4), (5, 6), (8, 10)]


def runs(data: Path) -> Iterator[Run]:
    """Four days in four ways, generated short days, and generated long ones."""
    days = {
        name: read_orders(data / "paintshop" / "orders" / f"{name}.csv", ["model"], "color")
        for name in ("n300-c8-1", "n1000-c12-1")
    } | {
        name: read_renault(data / "renault" / "A" / name)
        for name in ("024_38_3_EP_ENP_RAF", "048_39_1_EP_ENP_RAF")
    }
    for lanes, length in BUFFERS:
        for name, day in days.items():
            plain = BufferedDay(day, lanes, length, has_trades=False)
            ways = {
                NO_TRADES: partial(_beside_rule_of_thumb, plain),
                STEADY: partial(
                    _beside_rule_of_thumb, replace(plain, fill=round(2 * lanes * length / 3))
                ),
                IN_TURN: partial(_in_turn, plain),
                TRADES: partial(_solve, replace(plain, has_trades=True)),
            }
            for way, measure in ways.items():
                trial = Trial(Instance(name, f"{lanes}x{length}"), way, SECONDS, THREADS, seed=1)
                yield Run(trial, partial(measure, trial))
    yield from _short_days()
    for way in (NO_TRADES, TRADES):
        for cars in (1_500, 15_000):
            trial = Trial(Instance(f"{cars:,} cars", GROWTH), way, None, THREADS, seed=1)
            yield Run(trial, partial(_grow, cars, trial))


def _short_days() -> Iterator[Run]:
    for cars, colors in [(30, 5), (60, 8), (100, 10)]:
        day = random_days.order_list(cars, cars // 6, colors)
        for lanes, length in [(2, 3), (3, 4), (5, 6)]:
            for way in (NO_TRADES, TRADES):
                buffered = BufferedDay(day, lanes, length, has_trades=way == TRADES)
                instance = Instance(f"{cars} cars, {lanes}x{length}, {way.lower()}", SHORT)
                trial = Trial(instance, "auto", SECONDS, THREADS, seed=1)
                yield Run(trial, partial(_solve, buffered, trial))
                theirs = Trial(instance, peers.CP_SAT, PEER_SECONDS, THREADS)
                yield Run(theirs, partial(peers.solve_buffered, buffered, theirs))


def recounted(day: BufferedDay, printed: Mapping[str, Any], result: Result) -> Result:
    """Our result with the switches of its plan. A plan that is wrong in any way is an error."""
    bodies, lanes = ([number - 1 for number in printed[key]] for key in ("bodies", "lanes"))
    switches = day.cost(bodies, lanes, printed["colors"])
    if switches != printed["switches"] or is_below(switches, printed["lower_bound"]):
        raise ValueError(f"{day.day.path}: our plan is invalid, miscounted or below its bound")
    return replace(result, objective=switches, lower_bound=printed["lower_bound"], trace=[])


def _solve(day: BufferedDay, trial: Trial) -> Result:
    auto = replace(trial, method="auto")
    return recounted(day, *ours.solve("paintshop", day.day.path, day.flags, auto))


def _beside_rule_of_thumb(day: BufferedDay, trial: Trial) -> Result:
    flags = shlex.split(day.flags.replace("--buffer", "--buffers"))
    done = ours.call("paintshop", "tradeoff", day.day.path, *flags, "--iterations", 1, "--json")
    [point] = json.loads(done.stdout)["points"]
    facts = {"rule_of_thumb": point["rule_of_thumb"], "given": day.day.cost(day.day.in_place or [])}
    return replace(_solve(day, trial), facts=facts)


def _in_turn(day: BufferedDay, trial: Trial) -> Result:
    """Trades alone for half of the time, and then the buffer without trades for the other half."""
    half = replace(trial, method="auto", time_limit=SECONDS / 2)
    printed, _ = ours.solve("paintshop", day.day.path, day.day.flags, half)
    orders = zip(day.day.sequence, printed["colors"], strict=True)
    text = "model,color\n" + "".join(f"m{model},{color}\n" for model, color in orders)
    traded = read_orders(generated("traded.csv", text), ["model"], "color")
    return _solve(replace(day, day=traded), half)


def _grow(cars: int, trial: Trial) -> Result:
    orders = random_days.order_list(cars, 20, 12)
    day = BufferedDay(orders, 5, 6, has_trades=trial.method == TRADES)
    flags = f"{day.flags} --threads {trial.threads} --seed {trial.seed} --json"
    command = ["paintshop", "solve", str(orders.path), *shlex.split(flags)]
    output, result = sizes.measured(command, orders.path.parent, codes=(0,))
    return recounted(day, json.loads(output), result)
