"""Generated models, each of a kind that QUBO users bring. Each is the same on every machine."""

import itertools
import random
from collections.abc import Iterable

import dimod

from ..paths import generated
from .model import Model

Cqm = dimod.ConstrainedQuadraticModel


def _stored(name: str, cqm: Cqm, *penalties: float) -> Model:
    return Model(generated(f"{name}.lp", dimod.lp.dumps(cqm)), penalties=penalties)


def _on_bits(
    linear: dict[str, float], quadratic: Iterable[tuple[str, str, float]] = ()
) -> dimod.ConstrainedQuadraticModel:
    objective, cqm = dimod.BinaryQuadraticModel(linear, {}, 0, "BINARY"), Cqm()
    objective.add_quadratic_from(quadratic)
    cqm.set_objective(objective)
    return cqm


def _row(cqm: Cqm, terms: Iterable[tuple[str, int]], sense: str, limit: int) -> None:
    cqm.add_constraint_from_iterable(terms, sense, limit, f"c{len(cqm.constraints)}")


def _edges(vertices: int, degree: int) -> list[tuple[int, int]]:
    draw, edges = random.Random(vertices + degree), set[tuple[int, int]]()
    while len(edges) < vertices * degree // 2:
        a, b = sorted(draw.sample(range(vertices), 2))
        edges.add((a, b))
    return sorted(edges)


def max_cut(vertices: int, degree: int) -> Model:
    """A random graph with weights of 1 and −1."""
    draw, edges = random.Random(vertices), _edges(vertices, degree)
    lines = "".join(f"{a + 1} {b + 1} {draw.choice((1, -1))}\n" for a, b in edges)
    path = generated(f"cut-{vertices}-{degree}.txt", f"{vertices} {len(edges)}\n{lines}")
    return Model(path, "maxcut", sign=-1)


def subgraph(vertices: int, degree: int, chosen: int, gain: float) -> Model:
    """The heaviest k-subgraph, with weights from 100 to 1,000 as in Zheng and Hao 2024.

    `gain` is about the most that one more vertex adds to a good solution. It is the least weight
    that keeps that solution valid, and sets an annealer's temperatures.
    """
    draw = random.Random(vertices)
    edges = [(f"x{a}", f"x{b}", -draw.randint(100, 1000)) for a, b in _edges(vertices, degree)]
    cqm = _on_bits({f"x{vertex}": 0 for vertex in range(vertices)}, edges)
    _row(cqm, ((f"x{vertex}", 1) for vertex in range(vertices)), "==", chosen)
    path = generated(f"subgraph-{vertices}-{degree}.lp", dimod.lp.dumps(cqm))
    return Model(path, penalties=(1.02 * gain,), beta_range=(15 / gain, 500 / gain))


def coloring(vertices: int, degree: int, colors: int) -> Model:
    """As few edges within a color as possible, on a random graph."""
    pairs = itertools.product(_edges(vertices, degree), range(colors))
    cqm = _on_bits({}, ((f"x{a}_{color}", f"x{b}_{color}", 1) for (a, b), color in pairs))
    for vertex in range(vertices):
        _row(cqm, ((f"x{vertex}_{color}", 1) for color in range(colors)), "==", 1)
    return _stored(f"coloring-{vertices}-{degree}-{colors}", cqm, 2)


def bisection(vertices: int, degree: int) -> Model:
    """Two equal halves of a random graph, with few edges between them."""
    edges, degrees = _edges(vertices, degree), {f"x{vertex}": 0.0 for vertex in range(vertices)}
    for end in itertools.chain(*edges):
        degrees[f"x{end}"] += 1
    cqm = _on_bits(degrees, ((f"x{a}", f"x{b}", -2) for a, b in edges))
    _row(cqm, ((name, 1) for name in degrees), "==", vertices // 2)
    return _stored(f"bisection-{vertices}-{degree}", cqm, 0.25)


def set_cover(rows: int, columns: int) -> Model:
    """The cheapest columns that cover every row. Each covers 2% of them, as in Beasley's sets."""
    draw = random.Random(rows)
    costs = {f"x{column}": float(draw.randint(1, 100)) for column in range(columns)}
    cqm = _on_bits(costs)
    for _ in range(rows):
        _row(cqm, ((name, 1) for name in draw.sample(list(costs), columns // 50)), ">=", 1)
    return _stored(f"cover-{rows}-{columns}", cqm)


def assignment(agents: int, jobs: int) -> Model:
    """Each job goes to one agent of limited capacity. Cheap jobs are large, which makes it hard."""
    draw = random.Random(jobs)
    sizes = [{f"x{a}_{job}": draw.randint(1, 100) for job in range(jobs)} for a in range(agents)]
    cqm = _on_bits({x: 111 - row[x] + draw.randint(-10, 10) for row in sizes for x in row})
    for job in range(jobs):
        _row(cqm, ((f"x{agent}_{job}", 1) for agent in range(agents)), "==", 1)
    for row in sizes:
        _row(cqm, row.items(), "<=", int(0.8 * sum(row.values()) / agents))
    return _stored(f"assignment-{agents}-{jobs}", cqm)


def knapsack(items: int, rows: int, most: int) -> Model:
    """Up to `most` of each item, under several limits."""
    draw, cqm = random.Random(items + most), Cqm()
    names = [f"x{item}" for item in range(items)]
    cqm.add_variables("INTEGER" if most > 1 else "BINARY", names, upper_bound=most)
    sizes = [{name: draw.randint(5, 60) for name in names} for _ in range(rows)]
    cqm.set_objective([(x, -sum(s[x] for s in sizes) // rows - draw.randint(1, 20)) for x in names])
    for row in sizes:
        _row(cqm, row.items(), "<=", sum(row.values()) * most // 4)
    return _stored(f"knapsack-{items}-{rows}-{most}", cqm)


def portfolio(stocks: int, most: int) -> Model:
    """Whole shares of low risk and high return, which use nearly all of a budget."""
    draw, cqm = random.Random(stocks + most), Cqm()
    shares = [dimod.Integer(f"x{stock}", upper_bound=most) for stock in range(stocks)]
    factors = [dimod.quicksum(draw.randint(-2, 3) * x for x in shares) for _ in range(2)]
    risk = sum(f * f for f in factors) + dimod.quicksum(draw.randint(1, 4) * x * x for x in shares)
    cqm.set_objective(risk - dimod.quicksum(draw.randint(1, 4) * most * x for x in shares))
    prices, budget = [(f"x{n}", draw.randint(10, 90)) for n in range(stocks)], 12 * stocks * most
    _row(cqm, prices, "<=", budget)
    _row(cqm, prices, ">=", budget - budget // 300)
    return _stored(f"portfolio-{stocks}-{most}", cqm)


def job_shop(jobs: int, machines: int) -> Model:
    """Start times, and a bit with big-M rows for the order of each two tasks on a machine."""
    draw, cqm = random.Random(jobs * machines), Cqm()
    lengths = {(j, m): draw.randint(1, 10) for j in range(jobs) for m in range(machines)}
    horizon, start = sum(lengths.values()), {(j, m): f"s{j}_{m}" for j, m in lengths}
    cqm.add_variables("INTEGER", [*start.values(), "makespan"], upper_bound=horizon)
    cqm.set_objective([("makespan", 1)])
    for job in range(jobs):
        route = [(job, machine) for machine in draw.sample(range(machines), machines)]
        for task, later in zip(
            route, [*map(start.__getitem__, route[1:]), "makespan"], strict=True
        ):
            _row(cqm, [(later, 1), (start[task], -1)], ">=", lengths[task])
    for a, b in itertools.combinations(lengths, 2):
        if a[1] == b[1]:
            first = f"y{a[0]}_{b[0]}_{a[1]}"
            cqm.add_variable("BINARY", first)
            _row(
                cqm, [(start[b], 1), (start[a], -1), (first, -horizon)], ">=", lengths[a] - horizon
            )
            _row(cqm, [(start[a], 1), (start[b], -1), (first, horizon)], ">=", lengths[b])
    return _stored(f"job-shop-{jobs}-{machines}", cqm)


def as_one_matrix(model: Model, weight: float) -> Model:
    """The model's penalized matrix in shuffled order, which hides its constraints."""
    bqm = model.matrix(weight).bqm
    order = random.Random(0).sample(list(bqm.variables), len(bqm.variables))
    name = {old: f"x{number}" for number, old in enumerate(order)}
    products = ((name[a], name[b], float(bias)) for a, b, bias in bqm.iter_quadratic())
    cqm = _on_bits({name[old]: bqm.get_linear(old) for old in order}, products)
    cqm.objective.offset = bqm.offset
    return _stored(f"{model.path.stem}-matrix", cqm, 1)
