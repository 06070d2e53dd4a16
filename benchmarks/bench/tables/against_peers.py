"""Our results beside the peers'."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import mean, median

from ..peers import PEERS, SAMPLERS
from ..records import Instance, Record, Result, is_below
from .markdown import cell, duration, grouped, rough, table

# In place of a peer's name, for a value that others have published.
PUBLISHED = "published"


@dataclass(frozen=True)
class Comparison:
    """The records of one instance."""

    instance: Instance
    ours: Record
    peers: dict[str, Record]

    @property
    def best_peer(self) -> Record:
        """The one with the best value, and of those the one that had it first."""

        def rank(record: Record) -> tuple[float, float]:
            return record.result.objective, record.result.seconds_to(record.result.objective)

        return min(self.peers.values(), key=rank)

    @property
    def outcome(self) -> int:
        """1 if we are better than every peer, -1 if one is better, and otherwise 0."""
        ours, theirs = self.ours.result.objective, self.best_peer.result.objective
        return is_below(ours, theirs) - is_below(theirs, ours)

    @property
    def times(self) -> tuple[float, float] | None:
        """When the best peer reached its result, and when we had one as good.

        There are none if it only kept the solution that it started from, or if it is a sampler,
        which does not say when it first had its result.
        """
        theirs = self.best_peer.result
        reached = theirs.seconds_to(theirs.objective)
        is_timed = self.best_peer.trial.method not in (*SAMPLERS, PUBLISHED)
        if not is_timed or reached == 0 or theirs.objective == math.inf:
            return None
        return reached, self.ours.result.seconds_to(theirs.objective)

    def shown(self, value: float) -> str:
        """A value in the file's own sense."""
        return cell(self.instance.sign * round(value, 6))


def comparisons(records: Iterable[Record]) -> list[Comparison]:
    """One for each instance that has a peer."""
    found = []
    for instance, group in grouped(records, lambda record: record.trial.instance).items():
        tried = (record for record in group if "declined" not in record.result.facts)
        peers = {r.trial.method: r for r in tried if r.trial.method in (*PEERS, PUBLISHED)}
        ours = [record for record in group if record.trial.method in ("auto", "exact")]
        if peers:
            found.append(Comparison(instance, ours[0], peers))
    return found


def summary(records: Iterable[Record]) -> str:
    """A row for each kind of problem.

    A solver's gap is the mean of how far it is above the best value of any, where it has a
    solution. The outcomes and the times are against the best peer on each instance.
    """
    rows = []
    for panel, group in grouped(
        comparisons(records), lambda comparison: comparison.instance.panel
    ).items():
        best = [min(c.ours.result.objective, c.best_peer.result.objective) for c in group]
        names = dict.fromkeys(name for comparison in group for name in comparison.peers)
        gaps = {name: _gap([c.peers.get(name) for c in group], best) for name in names}
        peer = min(gaps, key=gaps.__getitem__)
        outcomes = [comparison.outcome for comparison in group]
        limits = [
            _limit(c.ours for c in group),
            _limit(c.peers[peer] for c in group if peer in c.peers),
        ]
        ratios = [theirs / ours for theirs, ours in filter(None, (c.times for c in group))]
        rows.append(
            [
                panel,
                " / ".join(filter(None, dict.fromkeys(limits))),
                _shown_gap(*_gap([comparison.ours for comparison in group], best)),
                f"{_shown_gap(*gaps[peer])} {peer}",
                " / ".join(str(outcomes.count(outcome)) for outcome in (1, 0, -1)),
                _times_sooner(ratios),
            ]
        )
    header = ["Problem", "Seconds: ours / theirs", "Our gap", "Best peer's gap"]
    return table([*header, "Better / equal / worse", "Times sooner"], rows)


def _times_sooner(ratios: list[float]) -> str:
    if not ratios:
        return ""
    return rough(median(ratios)) if median(ratios) else "never"


def _gap(records: list[Record | None], best: list[float]) -> tuple[int, float]:
    """On how many instances a solver has no solution, and its mean gap in percent on the others."""
    values = [record.result.objective if record else math.inf for record in records]
    pairs = [pair for pair in zip(values, best, strict=True) if pair[0] < math.inf]
    gaps = [100 * (value - least) / max(abs(least), 1) for value, least in pairs]
    return len(values) - len(pairs), mean(gaps or [0])


def _shown_gap(failures: int, gap: float) -> str:
    shown = "under 0.001%" if 1e-9 < gap < 0.001 else f"{rough(round(gap, 6))}%"
    return f"{shown}, {failures} unsolved," if failures else shown


def _limit(records: Iterable[Record]) -> str:
    group = [record.trial for record in records if record.trial.method != PUBLISHED]
    limits = sorted({trial.time_limit or 0 for trial in group})
    if limits == [0]:
        return "default"
    return " to ".join(dict.fromkeys(map(rough, limits[:1] + limits[-1:])))


def losses(records: Iterable[Record]) -> str:
    """Each instance on which a peer has a better solution."""
    rows = []
    lost = (comparison for comparison in comparisons(records) if comparison.outcome < 0)
    for panel, group in grouped(lost, lambda comparison: comparison.instance.panel).items():
        for comparison in group:
            ours, theirs = comparison.ours.result.objective, comparison.best_peer
            values = comparison.shown(ours), comparison.shown(theirs.result.objective)
            rows.append([panel, short_name(comparison), *values, theirs.trial.method])
    return table(["Problem", "Instance", "Ours", "Best", "By"], rows)


def side_by_side(records: Iterable[Record]) -> str:
    """A row for each instance, with each solver's value and, in brackets, its bound."""
    group = comparisons(records)
    names = [name for name in PEERS if any(name in comparison.peers for comparison in group)]
    rows = []
    for comparison in group:
        ours, times = comparison.ours.result, comparison.times
        cells = [_with_bound(comparison, ours, ours)]
        for peer in map(comparison.peers.get, names):
            cells.append(_with_bound(comparison, peer.result, ours) if peer else "")
        reached = [duration(at) if at < math.inf else "never" for at in times or ()]
        rows.append([short_name(comparison), *cells, *(reached or ["", ""])])
    return table(["Instance", "Ours", *names, "Best peer's result at", "Ours as good at"], rows)


def _with_bound(comparison: Comparison, result: Result, ours: Result) -> str:
    """A value or a bound that is better than ours is in bold."""
    value, bound = comparison.shown(result.objective), result.lower_bound
    value = f"**{value}**" if is_below(result.objective, ours.objective) else value
    if bound is None or result.objective == math.inf:
        return value
    is_higher = ours.lower_bound is not None and is_below(ours.lower_bound, bound)
    return f"{value} ({'**' * is_higher}{comparison.shown(bound)}{'**' * is_higher})"


def short_name(comparison: Comparison) -> str:
    """An instance's name without its folder and its extension."""
    name = comparison.instance.name
    if name.startswith("renault/"):
        return name.removeprefix("renault/")
    return name.rsplit("/", 1)[1].removesuffix(".gz").rsplit(".", 1)[0] if "/" in name else name
