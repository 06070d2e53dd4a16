"""A generated day with options and rules. It is the same on every machine."""

import random

from . import random_days

# Each option may be on at most so many of any so many cars in a row.
RATIOS = {
    "Sunroof": (2, 3),
    "Hybrid": (1, 2),
    "Towbar": (1, 3),
    "Leather": (2, 5),
    "Camera": (1, 6),
    "Armor": (1, 15),
}
# Each block of this many places needs a car for the audit.
AUDIT_BLOCK = 20
# The share of the cars that leave the order in which all rules hold.
DISPLACED = 0.1


def valid_order(cars: int, seed: int) -> list[dict[str, str]]:
    """Cars of 4 models and 10 colors, in an order that keeps every rule."""
    draw = random.Random(f"{cars} {seed}")
    rows = [{"Model": model, "Color": color} for model, color in random_days.orders(cars, 4, 10)]
    for option, (most, length) in RATIOS.items():
        for place, row in enumerate(rows):
            recent = sum(car[option] == "1" for car in rows[max(0, place - length + 1) : place])
            row[option] = str(int(recent < most and draw.random() < most / length))
    for first in range(0, cars, AUDIT_BLOCK):
        needed = draw.randrange(AUDIT_BLOCK)
        for at, row in enumerate(rows[first : first + AUDIT_BLOCK]):
            row["Audit"] = str(int(at == needed or draw.random() < 1 / AUDIT_BLOCK))
    return rows


def sheet(cars: int, seed: int, displaced: float = DISPLACED) -> str:
    """Those cars as a CSV file, with a share of them shuffled so that the list breaks the rules."""
    rows = valid_order(cars, seed)
    places = random.Random(seed).sample(range(cars), round(displaced * cars))
    moved = dict(zip(sorted(places), places, strict=True))
    lines = [",".join(["Order", *rows[0]])]
    lines += [",".join([f"A{at:06}", *rows[moved.get(at, at)].values()]) for at in range(cars)]
    return "\n".join(lines) + "\n"


def plant_file(is_no_worse: bool) -> str:
    """The rules, which either must hold or may be broken as often as in the list."""
    counts = {name: f"at_most = {n}\nin_any = {length}" for name, (n, length) in RATIOS.items()}
    counts["Audit"] = f"at_least = 1\nin_each = {AUDIT_BLOCK}"
    ending = "no_worse = true\n" if is_no_worse else ""
    return "version = 1\n" + "".join(
        f'\n[[rule]]\nname = "{name}"\ncars = {{ {name} = "1" }}\n{count}\n{ending}'
        for name, count in counts.items()
    )
