"""The tables of the suite `buffers`."""

from ..peers import CP_SAT
from ..records import Record
from ..suites.buffers import GROWTH, IN_TURN, NO_TRADES, SHORT, STEADY, TRADES
from . import plant_rules
from .markdown import cell, grouped, table


def _with_bound(records: list[Record]) -> str:
    bound = sum(record.result.lower_bound or 0 for record in records)
    return f"{cell(sum(record.result.objective for record in records))} ({cell(bound)})"


def days(records: list[Record]) -> str:
    """The sums over the whole days for each buffer, and for all."""

    def row(name: str, own: list[Record]) -> list[object]:
        ways = grouped(own, lambda record: record.trial.method)

        def fact(way: str, key: str) -> object:
            return sum(record.result.facts[key] for record in ways[way])

        def switches(way: str) -> float:
            return sum(record.result.objective for record in ways[way])

        return [
            name,
            fact(NO_TRADES, "given"),
            fact(NO_TRADES, "rule_of_thumb"),
            _with_bound(ways[NO_TRADES]),
            f"{cell(switches(STEADY))} / {cell(fact(STEADY, 'rule_of_thumb'))}",
            switches(IN_TURN),
            _with_bound(ways[TRADES]),
        ]

    whole = [record for record in records if record.trial.instance.panel not in (SHORT, GROWTH)]
    buffers = grouped(whole, lambda record: record.trial.instance.panel) | {"All": whole}
    steady = f"{STEADY}: ours / rule of thumb"
    header = ["Buffer", "As given", "Rule of thumb", NO_TRADES, steady, IN_TURN, TRADES]
    return table(header, [row(name, own) for name, own in buffers.items()])


def short_days(records: list[Record]) -> str:
    """The sums over the short days of each size, beside CP-SAT's."""
    short = [record for record in records if record.trial.instance.panel == SHORT]
    rows = []
    for size, own in grouped(short, lambda r: r.trial.instance.name.split(",")[0]).items():
        solvers = grouped(own, lambda record: record.trial.method)
        ours, theirs = solvers["auto"], solvers[CP_SAT]
        gains = [b.result.objective - a.result.objective for a, b in zip(ours, theirs, strict=True)]
        counts = [sum(gain > 0 for gain in gains), gains.count(0), sum(gain < 0 for gain in gains)]
        proved = [sum(record.result.is_proved for record in group) for group in (ours, theirs)]
        slashed = [" / ".join(map(str, numbers)) for numbers in (counts, proved)]
        rows.append([size, _with_bound(ours), _with_bound(theirs), *slashed])
    return table(["Days", "Ours", CP_SAT, "Better / equal / worse", "Proved: ours / theirs"], rows)


def growth(records: list[Record]) -> str:
    """The switches, time and peak memory of our default work at each size."""
    return plant_rules.growth(records, "A generated day with 5x6")


def all_three(records: list[Record]) -> str:
    """What the suite prints."""
    return "\n".join(part(records) for part in (days, short_days, growth))
