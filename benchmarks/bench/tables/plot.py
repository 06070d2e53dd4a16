"""Draws quality over time, one panel for each day."""

import io

from ..peers import ANNEALER, CP_SAT, HIGHS
from ..records import Record
from .against_peers import comparisons, short_name

COLORS = {"auto": "#0072b2", CP_SAT: "#d55e00", HIGHS: "#cc79a7", ANNEALER: "#009e73"}


def quality_over_time(records: list[Record]) -> str:
    """The figure as SVG, for the days that every peer takes."""
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fixed", "font.size": 9})
    figure, legend = Figure(figsize=(12, 5.5), layout="constrained"), {}
    days = [comparison for comparison in comparisons(records) if ANNEALER in comparison.peers]
    for number, comparison in enumerate(days, 1):
        axes = figure.add_subplot(2, -(-len(days) // 2), number)
        for record in (comparison.ours, *comparison.peers.values()):
            method, result = record.trial.method, record.result
            steps = [*result.trace, (result.elapsed_seconds, result.objective)]
            style = {"color": COLORS[method], "label": "paintshop" if method == "auto" else method}
            style |= {"marker": "."} if method == ANNEALER else {}
            axes.step(
                [max(at, 1e-3) for at, _ in steps], [v for _, v in steps], where="post", **style
            )
        bound = comparison.ours.result.lower_bound or 0
        axes.axhline(bound, color="gray", linestyle=":", label="our lower bound")
        axes.set(title=short_name(comparison), xscale="log", xlim=(1e-3, 40))
        axes.set(xlabel="seconds", ylabel="switches")
        legend.update({str(line.get_label()): line for line in axes.get_lines()})
    figure.legend(
        legend.values(), legend.keys(), loc="outside lower center", ncols=5, frameon=False
    )
    svg = io.StringIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()
