"""Draws quality over time, one panel for each day."""

from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure


@dataclass(frozen=True)
class Panel:
    """The traces of one day, as (seconds, switches)."""

    name: str
    ours: list[tuple[float, int]]
    cpsat: list[tuple[float, int]]
    dwave: int | None
    lower_bound: int


def draw(panels: list[Panel], path: Path) -> None:
    """Writes the figure as SVG."""
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fixed", "font.size": 9})
    figure = Figure(figsize=(12, 6), layout="constrained")
    legend = {}
    for axes, panel in zip(figure.subplots(2, -(-len(panels) // 2)).flat, panels, strict=False):
        for label, trace, end, color in [
            ("paintshop", panel.ours, 1, "#0072b2"),
            ("CP-SAT", panel.cpsat, 30, "#d55e00"),
        ]:
            if trace:
                times, switches = zip(*trace, (max(end, trace[-1][0]), trace[-1][1]), strict=True)
                axes.step(times, switches, where="post", color=color, label=label)
        if panel.dwave is not None:
            axes.plot(10, panel.dwave, "D", color="#009e73", label="dwave-samplers")
        axes.axhline(panel.lower_bound, color="gray", linestyle=":", label="our lower bound")
        axes.set(
            title=panel.name, xscale="log", xlim=(1e-3, 40), xlabel="seconds", ylabel="switches"
        )
        legend.update({line.get_label(): line for line in axes.get_lines()})
    figure.legend(
        legend.values(), legend.keys(), loc="outside lower center", ncols=4, frameon=False
    )
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, bbox_inches="tight", metadata={"Date": None, "Creator": None})
