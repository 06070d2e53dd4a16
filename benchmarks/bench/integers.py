"""Small models with integer variables, beside the optimum that CP-SAT proves."""

import itertools
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dimod
from ortools.sat.python import cp_model

from . import table
from .ours import call

SECONDS = 1
SEEDS = 5

Model = dimod.ConstrainedQuadraticModel


def knapsack(items: int, rows: int, most: int) -> Model:
    """Up to `most` of each item, under several limits."""
    draw, cqm = random.Random(items + most), Model()
    amounts = [dimod.Integer(f"x{item}", upper_bound=most) for item in range(items)]
    sizes = [[draw.randint(5, 60) for _ in amounts] for _ in range(rows)]
    worths = [sum(own) // rows + draw.randint(1, 20) for own in zip(*sizes, strict=True)]
    cqm.set_objective(-dimod.quicksum(w * x for w, x in zip(worths, amounts, strict=True)))
    for own in sizes:
        load = dimod.quicksum(size * x for size, x in zip(own, amounts, strict=True))
        cqm.add_constraint(load <= sum(own) * most // 4)
    return cqm


def portfolio(stocks: int, most: int) -> Model:
    """Whole shares of low risk and high return, which use nearly all of a budget."""
    draw, cqm = random.Random(stocks + most), Model()
    shares = [dimod.Integer(f"x{stock}", upper_bound=most) for stock in range(stocks)]
    factors = [dimod.quicksum(draw.randint(-2, 3) * x for x in shares) for _ in range(2)]
    risk = sum(f * f for f in factors) + dimod.quicksum(draw.randint(1, 4) * x * x for x in shares)
    cqm.set_objective(risk - dimod.quicksum(draw.randint(1, 4) * most * x for x in shares))
    spent = dimod.quicksum(draw.randint(10, 90) * x for x in shares)
    budget = 12 * stocks * most
    cqm.add_constraint(spent <= budget)
    cqm.add_constraint(spent >= budget - budget // 300)
    return cqm


def job_shop(jobs: int, machines: int) -> Model:
    """Start times, and a bit with big-M rows for the order of each two tasks on a machine."""
    draw, cqm = random.Random(jobs * machines), Model()
    lengths = {(j, m): draw.randint(1, 10) for j in range(jobs) for m in range(machines)}
    horizon = sum(lengths.values())
    start = {task: dimod.Integer(f"s{task[0]}_{task[1]}", upper_bound=horizon) for task in lengths}
    end = dimod.Integer("makespan", upper_bound=horizon)
    cqm.set_objective(end)
    for job in range(jobs):
        route = [(job, machine) for machine in draw.sample(range(machines), machines)]
        for task, later in zip(route, [*(start[own] for own in route[1:]), end], strict=True):
            cqm.add_constraint(later - start[task] >= lengths[task])
    for a, b in itertools.combinations(lengths, 2):
        if a[1] == b[1]:
            first = dimod.Binary(f"y{a[0]}_{b[0]}_{a[1]}")
            cqm.add_constraint(start[b] - start[a] + horizon * (1 - first) >= lengths[a])
            cqm.add_constraint(start[a] - start[b] + horizon * first >= lengths[b])
    return cqm


def models() -> Iterator[tuple[str, Model]]:
    """Each kind, from small to where the search stops reaching the optimum."""
    for items, rows, most in [(20, 1, 5), (20, 3, 30), (40, 5, 10), (20, 3, 1000), (20, 3, 10**6)]:
        yield f"Knapsack: {items} items to {most:,}, {rows} rows", knapsack(items, rows, most)
    for stocks, most in [(4, 50), (6, 20), (8, 10), (5, 1000)]:
        yield f"Portfolio: {stocks} stocks to {most:,}", portfolio(stocks, most)
    for jobs, machines in [(3, 3), (4, 4), (5, 5), (6, 6), (8, 8), (10, 10)]:
        yield f"Job shop: {jobs} by {machines}", job_shop(jobs, machines)


def cpsat(cqm: Model) -> str:
    """CP-SAT's value within 10 s, marked if it is not proved."""
    model = cp_model.CpModel()
    ends = {v: (int(cqm.lower_bound(v)), int(cqm.upper_bound(v))) for v in cqm.variables}
    own = {v: model.new_int_var(*ends[v], str(v)) for v in cqm.variables}

    def total(sum: Any) -> Any:
        terms = [int(sum.offset), *(int(bias) * own[v] for v, bias in sum.iter_linear())]
        for a, b, bias in sum.iter_quadratic():
            product = model.new_int_var(0, ends[a][1] * ends[b][1], "")
            model.add_multiplication_equality(product, [own[a], own[b]])
            terms.append(int(bias) * product)
        return cp_model.LinearExpr.sum(terms)

    for row in cqm.constraints.values():
        lhs, rhs = total(row.lhs), int(row.rhs)
        model.add(lhs <= rhs if row.sense.value == "<=" else lhs >= rhs)
    model.minimize(total(cqm.objective))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = 10
    is_proved = solver.solve(model) == cp_model.OPTIMAL
    return f"{round(solver.objective_value):,}{'' if is_proved else ', unproved'}"


def run(_: Path) -> None:
    """The best, the median and the worst of our seeds."""
    table.header("Model", "CP-SAT, 10 s", f"`auto`, {SECONDS} s: best", "Median", "Worst")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.lp"
        for name, cqm in models():
            path.write_text(dimod.lp.dumps(cqm))
            values = []
            for seed in range(SEEDS):
                result = call(path, f"--time-limit {SECONDS} --seed {seed}", binary="qubo")[0]
                if not cqm.check_feasible(result["solution"]):
                    raise ValueError(f"{name}: the solution is not valid")
                values.append(round(cqm.objective.energy(result["solution"])))
            table.row(name, cpsat(cqm), *sorted(values)[:: SEEDS // 2])
