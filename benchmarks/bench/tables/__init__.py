"""Makes tables from records, and puts them into the manual.

In docs/benchmarks.md, the table below a line `<!-- NAME -->` is the one of that name.
"""

import re
from collections.abc import Callable, Mapping

from ..records import Record
from . import against_peers, buffers, plant_rules, totals
from .markdown import table

Records = Mapping[str, list[Record]]
Table = Callable[[list[Record]], str]


def _beside_published(records: list[Record]) -> str:
    return against_peers.summary(totals.beside_published(records))


# The table that each suite prints.
OF_SUITE: dict[str, Table] = {
    "quick": against_peers.side_by_side,
    "side-by-side": against_peers.side_by_side,
    "batches": totals.families,
    "proofs": totals.families,
    "rules": totals.rules,
    "plant-rules": plant_rules.both,
    "buffers": buffers.all_three,
    "unconstrained": against_peers.side_by_side,
    "models": against_peers.side_by_side,
    "mixed": against_peers.side_by_side,
    "permutations": totals.deviations,
    "sequencing": _beside_published,
    "sequencing-bounds": totals.bounds,
    "star-relinking": totals.star_relinking,
    "csplib": totals.csplib,
    "serve": totals.serve,
    "sizes": totals.sizes,
}
# A suite that prints several tables has a name for each in the manual.
PARTS: dict[str, tuple[str, Table]] = {
    "plant-rules-days": ("plant-rules", plant_rules.days),
    "plant-rules-growth": ("plant-rules", plant_rules.growth),
    "buffers-days": ("buffers", buffers.days),
    "buffers-short": ("buffers", buffers.short_days),
    "buffers-growth": ("buffers", buffers.growth),
}


def named(name: str, records: Records) -> str:
    """One table of the manual: `summary`, `losses`, `origin`, a part, or suites joined by `+`."""
    if name in PARTS:
        whole, part = PARTS[name]
        return part(records[whole])
    if name == "origin":
        places = {
            (r.commit[:7], r.machine.split(",")[0]) for suite in records.values() for r in suite
        }
        commits, machines = (", ".join(sorted(set(column))) for column in zip(*places, strict=True))
        return table(["Commit", "Processor"], [[commits, machines]])
    if name in ("summary", "losses"):
        with_peers = ("side-by-side", "batches", "proofs", "unconstrained", "models", "mixed")
        compared = [record for suite in with_peers for record in records[suite]]
        compared += totals.beside_published(records["permutations"])
        compared += totals.beside_published(records["sequencing"], "Car sequencing")
        return (against_peers.summary if name == "summary" else against_peers.losses)(compared)
    suites = name.split("+")
    return OF_SUITE[suites[0]]([record for suite in suites for record in records[suite]])


def filled(page: str, records: Records) -> str:
    """A page with each of its marked tables made anew."""
    marked = re.compile(r"^(<!-- ([\w+-]+) -->\n)(?:\|.*\n)*", re.MULTILINE)
    return marked.sub(lambda found: found[1] + named(found[2], records), page)
