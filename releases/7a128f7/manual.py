import pandas
import paintshop

orders = pandas.DataFrame(
    {"Seq": [1, 2, 3], "Order": ["A7", "A8", "A9"], "Model": "van", "Color": ["red", "blue", "red"]}
)
planned = paintshop.plan(orders, previous_color="red")
assert list(planned.orders.Order) == ["A7", "A9", "A8"] and list(planned.orders.Seq) == [1, 2, 3]
assert (planned.given_switches, planned.switches) == (2, 1)

import paintshop

sequence = ["van", "sedan", "van", "van"]
demand = {"van": {"red": 2, "white": 1}, "sedan": {"red": 1}}
plan = paintshop.solve(sequence, demand, time_limit=1.0, seed=0, previous_color="red")
assert plan.colors == ["red", "red", "red", "white"]
assert plan.switches == plan.lower_bound == 1

import dimod
from paintshop.dimod import Sampler

bqm = dimod.generators.ran_r(1, 100, seed=1)
samples = Sampler().sample(bqm, time_limit=0.2, num_reads=4)

x = list(dimod.Binaries(range(30)))
cqm = dimod.ConstrainedQuadraticModel()
cqm.set_objective(sum(x[i] * x[i - 1] for i in range(30)))
cqm.add_constraint(sum(x) == 16, label="sixteen")
best = Sampler().sample_cqm(cqm, time_limit=0.2).first
assert best.is_feasible and best.energy == 2
