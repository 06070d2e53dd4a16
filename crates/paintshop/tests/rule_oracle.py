"""A plant's rules, counted the slow way from their description, and solved by brute force.

A plan is a tuple that gives, for each place, the place that its order came from. Both count
from 0. The rows of each line, and of each day within it, must be contiguous.

Locks make history: what locked cars alone have broken is counted and paid for, but it does not
make a plan invalid.
"""

from dataclasses import dataclass
from itertools import groupby, pairwise, permutations, product

FORBIDDEN = "x"
# A conflict names these rules by a key of the plant file, and these by a column's role.
LIMIT_KEYS = ["max_run", "max_delay", "max_advance", "previous_color", "lock_first"]
LIMIT_COLUMNS = {"locked": "Locked", "earliest": "Earliest", "latest": "Latest"}


def grouped(places, key):
    groups = {}
    for place in places:
        groups.setdefault(key(place), []).append(place)
    return list(groups.values())


def matches(row, table):
    return all(
        row[column] in (wanted if isinstance(wanted, list) else [wanted])
        for column, wanted in table.items()
    )


def in_range(rule, rows, part):
    """The places of one day of one line that lie between the rule's `from` and `to`."""

    def distance_after(end, index):
        if isinstance(end, str):
            time = rows[part[index]]["Start time"]
            return (time > end) - (time < end)
        return index - (end - 1 if end > 0 else len(part) + end)

    first, last = rule.get("from", 1), rule.get("to", -1)
    return [
        place
        for index, place in enumerate(part)
        if distance_after(first, index) >= 0 >= distance_after(last, index)
    ]


class Rule:
    """One `[[rule]]` table on one line."""

    def __init__(self, table, day, line):
        self.table, self.rows, self.locked, self.line = table, day.rows, day.locked, line
        self.parts = grouped(line, lambda place: self.rows[place].get("Day"))
        if "each" in table:
            values = {row[table["each"]] for row in self.rows} - {""}
            selections = [{table["each"]: value} for value in sorted(values)]
        else:
            selections = [table["cars"]]
        self.car_sets = [self.select(selection) for selection in selections]
        self.later_cars = self.select(table["before"]) if "before" in table else set()
        self.windows = self.list_windows()
        given = range(len(self.rows))
        self.given_violations = self.violations(given)
        if table.get("no_worse"):
            self.allowed = self.given_violations
        elif "weight" in table or "change_cost" in table:
            self.allowed = None
        else:
            self.allowed = sum(self.history(cars) for cars in self.car_sets)

    def select(self, selection):
        return {order for order in self.line if matches(self.rows[order], selection)}

    def list_windows(self):
        """The sets of places in which a count is taken."""
        ranges = [in_range(self.table, self.rows, part) for part in self.parts]
        if size := self.table.get("in_any"):
            union = {place for places in ranges for place in places}
            windows = [range(start, start + size) for start in self.line]
            return [window for window in windows if union.issuperset(window)]
        block = self.table.get("in_each")
        if isinstance(block, str):
            return [
                window
                for places in ranges
                for window in grouped(places, lambda place: self.rows[place][block])
            ]
        if block:
            return [
                places[end - block : end]
                for places in ranges
                for end in range(block, len(places) + 1, block)
            ]
        return [places for places in ranges if places]

    def outside_limits(self, fewest, most):
        """The violations that are certain if a count lies between `fewest` and `most`."""
        too_many = fewest - self.table.get("at_most", fewest)
        too_few = self.table.get("at_least", 0) - most
        return max(too_many, 0) + max(too_few, 0)

    def short_runs(self, plan, cars):
        """Each run of the cars that is too short, with the number of cars that it lacks."""
        wanted = min(self.table["min_run"], len(cars))
        runs = groupby(self.line, lambda place: plan[place] in cars)
        runs = [list(run) for of_the_cars, run in runs if of_the_cars]
        return [(run, wanted - len(run)) for run in runs if len(run) < wanted]

    def violations(self, plan):
        """The number of violations, or of changes for a rule with a `change_cost`."""
        if "change_cost" in self.table:
            cells = [self.rows[plan[place]][self.table["each"]] for place in self.line]
            return sum(a != b for a, b in pairwise(filter(None, cells)))
        return sum(self.violations_of(cars, plan) for cars in self.car_sets)

    def violations_of(self, cars, plan):
        if "min_run" in self.table:
            return sum(missing for _, missing in self.short_runs(plan, cars))
        if "before" in self.table:
            others, total = self.later_cars - cars, 0
            for part in self.parts:
                last = max((place for place in part if plan[place] in cars), default=-1)
                total += sum(plan[place] in others for place in part if place < last)
            return total
        counts = (sum(plan[place] in cars for place in window) for window in self.windows)
        return sum(self.outside_limits(count, count) for count in counts)

    def history(self, cars):
        """The violations that the locks have settled already."""
        locked, total = self.locked, 0
        if "min_run" in self.table:
            for run, missing in self.short_runs(range(len(self.rows)), cars):
                if locked >= {run[0] - 1, *run, run[-1] + 1} & set(self.line):
                    total += missing
        elif "before" in self.table:
            for part in map(set, self.parts):
                last = max(part & cars & locked, default=-1)
                if (part & cars) - locked:
                    last = max(last, min(part - locked))
                total += sum(place < last for place in part & locked & (self.later_cars - cars))
        else:
            for window in map(set, self.windows):
                certain = len(window & locked & cars)
                total += self.outside_limits(certain, certain + len(window - locked))
        return total


@dataclass
class Figures:
    switches: int
    purges: int
    cost: float
    late: int
    late_places: int
    violations: list

    def rank(self):
        return self.late, self.late_places, self.cost


class Day:
    """A sheet's rows under a plant file's keys. `costs` prices or forbids pairs of colors."""

    def __init__(self, rows, plant, costs):
        self.rows, self.plant, self.costs = rows, plant, costs
        self.places = range(len(rows))
        self.lines = grouped(self.places, lambda place: rows[place].get("Paint line"))
        self.number = {place: n for line in self.lines for n, place in enumerate(line, 1)}
        self.locked = {
            place
            for place in self.places
            if rows[place].get("Locked") or self.number[place] <= plant.get("lock_first", 0)
        }
        self.tables = plant.get("rule", [])
        self.rules = [[Rule(table, self, line) for line in self.lines] for table in self.tables]

    def limit_names(self):
        """The names under which this day's rules could appear in a conflict."""
        names = [table["name"] for table in self.tables]
        names += [key for key in LIMIT_KEYS if key in self.plant]
        names += [role for role, column in LIMIT_COLUMNS.items() if column in self.rows[0]]
        return names + (["costs"] if FORBIDDEN in self.costs.values() else [])

    def with_only(self, names):
        """The same day without every rule that is not named."""
        dropped = {LIMIT_COLUMNS.get(name, name) for name in set(self.limit_names()) - set(names)}
        rows = [{key: row[key] for key in row if key not in dropped} for row in self.rows]
        plant = {key: value for key, value in self.plant.items() if key not in dropped}
        plant["rule"] = [table for table in self.tables if table["name"] in names]
        return Day(rows, plant, self.costs if "costs" in names else {})

    def trade_group(self, place):
        row = self.rows[place]
        model = None if self.plant.get("reorder") else row["Model"]
        return row.get("Paint line"), row.get("Day"), model

    def candidates(self):
        """Every plan in which orders trade only within their groups, whatever the rules say."""
        groups = grouped(self.places, self.trade_group)
        places = [place for group in groups for place in group]
        for choice in product(*map(permutations, groups)):
            orders = [order for group in choice for order in group]
            yield tuple(order for _, order in sorted(zip(places, orders, strict=True)))

    def lateness(self, order, place):
        latest = self.rows[order].get("Latest")
        if not latest:
            return 0
        # An order that was due before its day counts as due just before the day's first place.
        first = next(
            own for own in self.places if self.trade_group(own)[:2] == self.trade_group(order)[:2]
        )
        return max(self.number[place] - max(int(latest), self.number[first] - 1), 0)

    def may_stand(self, order, place):
        if self.trade_group(order) != self.trade_group(place):
            return False
        if order in self.locked:
            return order == place
        return (
            place - order <= self.plant.get("max_delay", len(self.rows))
            and order - place <= self.plant.get("max_advance", len(self.rows))
            and self.number[place] >= int(self.rows[order].get("Earliest") or 1)
            and (self.plant.get("allow_late") or not self.lateness(order, place))
        )

    def changes(self, plan):
        """Each change between two sprayed colors, and whether it is history."""
        for line in self.lines:
            nozzle, settled = self.plant.get("previous_color"), True
            for place in line:
                row, locked = self.rows[plan[place]], place in self.locked
                roof = row["Roof color"] if self.plant.get("two_tone") else ""
                for color in filter(None, [roof, row["Color"]]):
                    if nozzle not in (None, color):
                        yield (nozzle, color), settled and locked
                    nozzle, settled = color, locked

    def runs(self, plan):
        """The places of each run of one body color."""
        for line in self.lines:
            for _, run in groupby(line, lambda place: self.rows[plan[place]]["Color"]):
                yield list(run)

    def price(self, pair):
        cost = self.costs.get(pair, self.plant.get("default_cost", 1))
        if cost != FORBIDDEN:
            return cost
        numbers = [*self.costs.values(), self.plant.get("default_cost")]
        return max((cost for cost in numbers if cost not in (FORBIDDEN, None)), default=1)

    def is_valid(self, plan):
        longest = self.plant.get("max_run", len(plan))
        return (
            sorted(plan) == list(self.places)
            and all(self.may_stand(order, place) for place, order in enumerate(plan))
            and all(len(run) <= longest or self.locked >= set(run) for run in self.runs(plan))
            and all(past or self.costs.get(pair) != FORBIDDEN for pair, past in self.changes(plan))
            and all(
                rule.allowed is None or rule.violations(plan) <= rule.allowed
                for on_lines in self.rules
                for rule in on_lines
            )
        )

    def valid_plans(self):
        return filter(self.is_valid, self.candidates())

    def has_plan(self):
        return any(self.valid_plans())

    def figures(self, plan):
        prices = [self.price(pair) for pair, _ in self.changes(plan)]
        purge_after = self.plant.get("purge_after", len(plan))
        purges = sum((len(run) - 1) // purge_after for run in self.runs(plan))
        moved = sum(order != place for place, order in enumerate(plan))
        violations = [sum(rule.violations(plan) for rule in on_lines) for on_lines in self.rules]
        cost = sum(prices) + purges * self.plant.get("purge_cost", 1)
        cost += moved * self.plant.get("move_cost", 0)
        for table, count in zip(self.tables, violations, strict=True):
            cost += count * table.get("weight", table.get("change_cost", 0))
        delays = [self.lateness(order, place) for place, order in enumerate(plan)]
        delays = [delay for delay in delays if delay and self.plant.get("allow_late")]
        return Figures(len(prices), purges, cost, len(delays), sum(delays), violations)
