"""The tables that add up a suite's records."""

import math
from collections.abc import Iterable
from dataclasses import replace
from statistics import mean, median

from ..peers import CP_SAT, HIGHS
from ..records import Record, Result
from ..reference import known
from ..suites.sequencing import best_objective
from .against_peers import PUBLISHED, comparisons
from .markdown import cell, duration, grouped, table


def _panels(records: Iterable[Record]) -> dict[str, list[Record]]:
    return grouped(records, lambda record: record.trial.instance.panel)


def _given(results: list[Result], fact: str) -> object:
    return sum(result.facts[fact] for result in results) if fact in results[0].facts else ""


def families(records: list[Record]) -> str:
    """For each group of days and each solver: switches, bound, proofs and the median time."""

    def sums(results: list[Result]) -> list[str]:
        bound = sum(max(0, result.lower_bound or 0) for result in results)
        seconds = duration(median(result.elapsed_seconds for result in results))
        switches, proved = sum(r.objective for r in results), sum(r.is_proved for r in results)
        return [f"{cell(switches)} ({cell(bound)})", f"{proved}, {seconds}"]

    rows = []
    for panel, group in grouped(
        comparisons(records), lambda comparison: comparison.instance.panel
    ).items():
        ours = [comparison.ours.result for comparison in group]
        peers = [
            sums([comparison.peers[name].result for comparison in group])
            for name in (CP_SAT, HIGHS)
        ]
        rows.append([panel, len(group), _given(ours, "given"), *sums(ours), *peers[0], *peers[1]])
    solvers = [column for name in ("Ours", CP_SAT, HIGHS) for column in (name, "Proved, median")]
    return table(["Days", "Number", "As given", *solvers], rows)


def rules(records: list[Record]) -> str:
    """Our own results on each group of days."""
    rows = []
    for panel, group in _panels(records).items():
        results = [record.result for record in group]
        moved, cars = _given(results, "moved"), sum(result.facts["cars"] for result in results)
        rows.append(
            [
                panel,
                _given(results, "given"),
                sum(result.objective for result in results),
                sum(result.lower_bound or 0 for result in results),
                f"{sum(result.is_proved for result in results)} of {len(results)}",
                f"{moved / cars:.0%}" if isinstance(moved, int) else "",
                duration(max(result.elapsed_seconds for result in results)),
            ]
        )
    header = ["Days", "As given", "Switches", "Our bound", "Proved", "Orders moved", "Longest"]
    return table(header, rows)


def published_values() -> dict[str, float]:
    """Each permutation problem's best known value, and the challenge's best on each day."""
    rows = [row for problem in ("tour", "assignment", "flow shop") for row in known(problem)]
    days = {row.file: best_objective(row) for row in known("sequencing") if row.best}
    return {row.file: float(row.best) for row in rows} | days


def beside_published(records: list[Record], panel: str | None = None) -> list[Record]:
    """The records of `auto`, each with the published value as its peer."""
    values, both = published_values(), []
    for record in (record for record in records if record.trial.method == "auto"):
        instance = replace(record.trial.instance, panel=panel or record.trial.instance.panel)
        trial = replace(record.trial, instance=instance)
        theirs = Record(replace(trial, method=PUBLISHED), Result(values[instance.name]))
        both += [replace(record, trial=trial), theirs]
    return both


def deviations(records: list[Record]) -> str:
    """The mean percentage over the published value, for each method."""
    values, methods = published_values(), grouped(records, lambda record: record.trial.method)

    def deviation(group: list[Record]) -> str:
        gaps = [r.result.objective / values[r.trial.instance.name] - 1 for r in group]
        return f"{mean(gaps):.2%}" if gaps else ""

    rows = [
        [panel, *(deviation([r for r in group if r.trial.method == name]) for name in methods)]
        for panel, group in _panels(records).items()
    ]
    return table(["Problem", *(f"`{name}`" for name in methods)], rows)


def bounds(records: list[Record]) -> str:
    """Our bounds on car sequences against Benoist's."""
    gains = [(r.result.lower_bound or 0) - r.result.facts["published"] for r in records]
    counts = [sum(g > 0 for g in gains), gains.count(0), sum(g < 0 for g in gains)]
    met = sum(record.result.lower_bound == record.result.objective for record in records)
    times = [record.result.elapsed_seconds for record in records]
    header = ["Above Benoist's bound", "Equal", "Below", "At the challenge's best"]
    return table(
        [*header, "Median", "Longest"],
        [[*counts, met, duration(median(times)), duration(max(times))]],
    )


def star_relinking(records: list[Record]) -> str:
    """The gap to the challenge's best, as in Benoist's table 4.

    There a gap is infinite, and no part of the mean, if the first criterion can be 0 and is not.
    Where we lack the challenge's value, that of `auto` stands in.
    """
    auto = {r.trial.instance.name: r.result.objective for r in records if r.trial.method == "auto"}
    best, rows = auto | published_values(), []
    published = {"Set A": ("20.4%", "1.62%"), "Set B": ("2.2%", "0.02%")}
    others = (record for record in records if record.trial.method != "auto")
    groups = grouped(others, lambda record: (record.trial.method, record.trial.instance.panel[:5]))
    for (method, days), group in sorted(groups.items()):
        pairs = [(record.result.objective, best[record.trial.instance.name]) for record in group]
        gaps = [math.inf if low < 10**6 <= found else found / low - 1 for found, low in pairs]
        finite = [gap for gap in gaps if gap < math.inf]
        theirs = published[days] if method == "star-relinking" else ("", "")
        figures = [f"{mean(finite):.1%}", theirs[0], f"{median(gaps):.2%}", theirs[1]]
        rows.append([f"`{method}`", f"{days}, {len(gaps)}", len(gaps) - len(finite), *figures])
    header = ["Method", "Days", "Infinite gaps", "Mean of the others", "Published"]
    return table([*header, "Median", "Published"], rows)


def csplib(records: list[Record]) -> str:
    """How many problems were satisfied, and how soon."""
    times = [record.result.elapsed_seconds for record in records]
    solved = sum(record.result.objective == 0 for record in records)
    row = [len(records), solved, duration(median(times)), duration(max(times))]
    return table(
        ["CSPLib's problems of 200 cars", "Without a violation", "Median", "Longest"], [row]
    )


def serve(records: list[Record]) -> str:
    """The server's one record."""
    facts = records[0].result.facts
    times = {
        "First plan, median of 9": "first_plan",
        "Slowest of the 9": "slowest_first_plan",
        "Slowest small answer under load": "slowest_answer",
    }
    row = [*(duration(facts[key]) for key in times.values()), round(facts["peak_megabytes"])]
    return table([*times, "Peak MB"], [row])


def sizes(records: list[Record]) -> str:
    """Each command's time and memory."""
    rows = []
    for trial, result in ((record.trial, record.result) for record in records):
        what = trial.instance.name + (", refused" if trial.instance.panel == "Refused" else "")
        seconds = duration(result.elapsed_seconds)
        rows.append([f"`{trial.method}`", what, seconds, result.facts["peak_megabytes"]])
    return table(["Command", "Input", "Time", "Peak MB"], rows)
