"""A buffer of lanes, run the slow way: every order of stores and releases is tried.

Bodies and places count from 0. The rules at the booth are those of `rule_oracle.py` for a day that
may be reordered.
"""

from functools import cache
from itertools import product

from rule_oracle import Day


class BufferedDay:
    """A sheet's rows under a plant file's keys, of which `buffer` lists each lane's places."""

    def __init__(self, rows, plant, costs):
        self.rows, self.plant = rows, plant
        self.booth = Day(rows, plant | {"reorder": True}, costs)
        self.sizes, self.fill = plant["buffer"], plant.get("fill")

    def start(self, line):
        """The bodies that have left, the lanes, and the bodies that have yet to arrive."""
        standing = [body for body in line if self.rows[body].get("Lane")]
        first = line.index(standing[0]) if standing else 0
        lanes = tuple(
            tuple(body for body in standing if int(self.rows[body]["Lane"]) == lane + 1)
            for lane in range(len(self.sizes))
        )
        return tuple(line[:first]), lanes, tuple(line[first + len(standing) :])

    def may_release(self, lanes, coming):
        return self.fill is None or not coming or sum(map(len, lanes)) == self.fill

    def may_store(self, lanes, lane):
        return len(lanes[lane]) < self.sizes[lane] and sum(map(len, lanes)) != self.fill

    def body_orders(self, line):
        """Every order in which the bodies of one line can reach the booth."""

        @cache
        def orders(lanes, coming):
            found = set() if coming or any(lanes) else {()}
            for lane, bodies in enumerate(lanes):
                before, after = lanes[:lane], lanes[lane + 1 :]
                if coming and self.may_store(lanes, lane):
                    found |= orders((*before, (*bodies, coming[0]), *after), coming[1:])
                if bodies and self.may_release(lanes, coming):
                    rests = orders((*before, bodies[1:], *after), coming)
                    found |= {(bodies[0], *rest) for rest in rests}
            return found

        have_left, lanes, coming = self.start(line)
        return {have_left + order for order in orders(lanes, coming)}

    def keeps_days_and_locks(self, bodies):
        return all(
            self.booth.trade_group(body) == self.booth.trade_group(place)
            and (body == place or place not in self.booth.locked)
            for place, body in enumerate(bodies)
        )

    def pattern(self, sequence):
        """What must be the same for the bodies and for their orders, place by place."""
        if self.plant.get("no_trades"):
            return tuple(sequence)
        return tuple(self.rows[car]["Model"] for car in sequence)

    def valid_plans(self):
        """The order in each place of every valid plan."""
        orders = (sum(lines, ()) for lines in product(*map(self.body_orders, self.booth.lines)))
        patterns = {self.pattern(bodies) for bodies in orders if self.keeps_days_and_locks(bodies)}
        plans = (plan for plan in self.booth.candidates() if self.pattern(plan) in patterns)
        return filter(self.booth.is_valid, plans)

    def replay(self, steps):
        """Runs the rows of a list of moves, and returns the bodies in the booth's order."""
        painted = []
        for line in self.booth.lines:
            have_left, lanes, coming = self.start(line)
            lanes, coming = [list(lane) for lane in lanes], list(coming)
            painted += have_left
            for step in steps:
                body, lane = int(step["body"]) - 1, int(step["lane"]) - 1
                if body not in line:
                    continue
                if step["action"] == "store":
                    assert self.may_store(lanes, lane) and coming.pop(0) == body
                    lanes[lane].append(body)
                else:
                    assert self.may_release(lanes, coming) and lanes[lane].pop(0) == body
                    painted.append(body)
                    assert int(step["place"]) == len(painted)
            assert not coming and not any(lanes)
        return painted


def store_needed(bodies):
    """The most bodies that wait after the booth, if they go on in the list's order."""
    waiting, next_body, most = set(), 0, 0
    for body in bodies:
        waiting.add(body)
        while next_body in waiting:
            waiting.remove(next_body)
            next_body += 1
        most = max(most, len(waiting))
    return most
