"""The tables of the suite `plant-rules`."""

import math
from pathlib import Path
from statistics import mean

from ..peers import CP_SAT
from ..records import Record, Result
from ..reference import known
from ..suites.plant_rules import GROWTH, RULED, SECONDS, SHORT_SECONDS, SPACING
from .markdown import cell, duration, grouped, table


def days(records: list[Record]) -> str:
    """A row for each day that may be reordered, over its seeds, and one for the sum of the rest."""
    rows = []
    for row in known(RULED):
        ours, short, peer = _by_solver([r for r in records if r.trial.instance.name == row.file])
        switches = [result.objective for result in ours]
        rows.append(
            [
                f"{Path(row.file).stem}, `--reorder`",
                f"{row.best} ({row.bound})",
                _with_bound(peer),
                _unsolved(ours) or max(switches),
                "" if _unsolved(ours) else f"{mean(switches):,.1f}",
                min(map(_bound, ours)),
                _total(short),
            ]
        )
    ours, short, peer = _by_solver([r for r in records if r.trial.instance.panel == SPACING])
    given = sum(int(row.given) for row in known(SPACING))
    name = f"{len(ours)} of Renault's days by trades, from {cell(given)}"
    bound = sum(map(_bound, ours))
    rows.append([name, "", _with_bound(peer), "", _total(ours), bound, _total(short)])
    header = ["Day", "Gurobi, as published", CP_SAT, "Ours, worst", "Ours, mean", "Our bound"]
    return table([*header, f"Ours in {SHORT_SECONDS} s"], rows)


def growth(records: list[Record], title: str = "A generated day with seven rules") -> str:
    """The switches, time and peak memory of our default work at each size."""

    def shown(result: Result) -> str:
        found = _unsolved([result]) or f"{cell(result.objective)} switches"
        memory = cell(result.facts["peak_megabytes"])
        return f"{found}, {duration(result.elapsed_seconds)}, {memory} MB"

    grown = [record for record in records if record.trial.instance.panel == GROWTH]
    ways = grouped(grown, lambda record: record.trial.method)
    rows = [[way, *(shown(record.result) for record in group)] for way, group in ways.items()]
    sizes = dict.fromkeys(record.trial.instance.name for record in grown)
    return table([title, *sizes], rows)


def both(records: list[Record]) -> str:
    """What the suite prints."""
    return f"{days(records)}\n{growth(records)}"


def _by_solver(records: list[Record]) -> tuple[list[Result], list[Result], list[Result]]:
    """The results of our full runs, of our short runs and of CP-SAT."""
    ours = [record for record in records if record.trial.method != CP_SAT]
    return (
        [record.result for record in ours if record.trial.time_limit == SECONDS],
        [record.result for record in ours if record.trial.time_limit == SHORT_SECONDS],
        [record.result for record in records if record.trial.method == CP_SAT],
    )


def _unsolved(results: list[Result]) -> str:
    """Says how many runs ended without a plan, and is empty if none did."""
    failures = sum(result.objective == math.inf for result in results)
    if failures == 0:
        return ""
    return "no plan" if len(results) == 1 else f"no plan in {failures} of {len(results)}"


def _total(results: list[Result]) -> str:
    return _unsolved(results) or cell(sum(result.objective for result in results))


def _bound(result: Result) -> float:
    return max(0, result.lower_bound or 0)


def _with_bound(results: list[Result]) -> str:
    return _unsolved(results) or f"{_total(results)} ({cell(sum(map(_bound, results)))})"
