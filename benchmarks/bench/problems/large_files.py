"""Input files of any size, for measuring time, memory and instructions."""

import math
import random
from datetime import datetime, timedelta

from . import random_days


def order_list(cars: int, batch: int = 1, days: int = 1, lines: int = 1, due: bool = False) -> str:
    """A plant's export of 12 models and 12 colors. One order in ten may be due within two hours."""
    draw, start = random.Random(cars), datetime(2027, 3, 1, 6)
    rows = ["Seq,Line,Day,Time,Order,Model,Color,Due,Dealer\n"]
    for car, (model, color) in enumerate(random_days.orders(cars, 12, 12, batch)):
        at = start + timedelta(minutes=car)
        day = (start + timedelta(days=car * days // cars)).date() if days > 1 else ""
        limit = at + timedelta(hours=2) if due and draw.random() < 0.1 else ""
        line, dealer = f"L{car % lines + 1}", draw.randrange(500)
        rows.append(f"{car + 1},{line},{day},{at},A{car:07},{model},{color},{limit},D{dealer}\n")
    return "".join(rows)


def many_colors(cars: int, models: int, colors: int) -> str:
    """An order list in which a color's frequency falls with its rank."""
    draw = random.Random(1)
    drawn = draw.choices(range(colors), [1 / (rank + 1) for rank in range(colors)], k=cars)
    return "model,color\n" + "".join(f"M{draw.randrange(models)},C{color}\n" for color in drawn)


def cost_matrix(colors: int) -> str:
    """Random costs from 1 to 9 between those colors."""
    draw, names = random.Random(2), [f"C{color}" for color in range(colors)]
    rows = [[a, *("0" if a == b else str(draw.randint(1, 9)) for b in names)] for a in names]
    return "".join(",".join(row) + "\n" for row in [["from", *names], *rows])


def sparse_model(variables: int, terms: int, kind: str = "coo") -> str:
    """A random QUBO as `coo` or `lp`."""
    draw = random.Random(variables)
    ends = [sorted((draw.randrange(variables), draw.randrange(variables))) for _ in range(terms)]

    def entries(form: str) -> str:
        return "".join(form.format(a, b, draw.randint(-100, 100)) for a, b in ends)

    def each(form: str) -> str:
        return "".join(map(form.format, range(variables)))

    if kind == "lp":
        return "min\n [\n" + entries(" {2:+} x{0} * x{1}\n") + "] / 2\nbin\n" + each(" x{}\n")
    return entries("{} {} {}\n")


def tour(cities: int) -> str:
    """Random cities, in TSPLIB's format."""
    draw = random.Random(cities).randrange
    places = "".join(f"{city + 1} {draw(10**5)} {draw(10**5)}\n" for city in range(cities))
    return f"DIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{places}"


def assignment(size: int) -> str:
    """A QAP like Taillard's type b: places in clusters, and flows of many magnitudes."""
    draw, places = random.Random(size), list[complex]()

    def point(radius: float) -> complex:
        angle = draw.uniform(0, math.tau)
        return draw.uniform(0, radius) * complex(math.cos(angle), math.sin(angle))

    while len(places) < size:
        center = point(1000)
        places += [center + point(100) for _ in range(draw.randint(1, size // 3))]
    distances = [int(abs(a - b)) for a in places[:size] for b in places[:size]]
    flows = [int(10 ** draw.uniform(-6, 4.5)) * (a != b) for a in range(size) for b in range(size)]
    return " ".join(map(str, [size, *distances, *flows]))


def flow_shop(jobs: int, machines: int) -> str:
    """Random times, in the format of Vallada, Ruiz and Framinan."""
    draw = random.Random(jobs)
    rows = (" ".join(f"{m} {draw.randint(1, 99)}" for m in range(machines)) for _ in range(jobs))
    return "\n".join([f"{jobs} {machines}", *rows])


def day_to_sequence(folder: str, cars: int) -> dict[str, str]:
    """The four files of a day with 12 colors, and with eight ratios that are loaded by 90%."""
    draw = random.Random(cars)
    ratios = [(2, 3), (1, 3), (1, 6), (1, 10), (1, 2), (2, 5), (1, 4), (1, 15)]
    rows = ["Date;SeqRank;Ident;Paint Color;" + ";".join(f"R{n}" for n in range(len(ratios)))]
    for car in range(cars):
        options = ";".join(str(int(draw.random() < 0.9 * n / p)) for n, p in ratios)
        rows.append(f"2027 9 1;{car + 1};{car + 1};{draw.randrange(12)};{options}")
    listed = (f"{n}/{p};{int(at < 4)};R{at}" for at, (n, p) in enumerate(ratios))
    criteria = "rank;objective name\n1;high_priority\n2;paint_color_batches\n3;low_priority\n"
    return {
        f"{folder}/vehicles.txt": "\n".join(rows),
        f"{folder}/ratios.txt": "\n".join(["Ratio;Prio;Ident", *listed]),
        f"{folder}/paint_batch_limit.txt": "limitation\n15\n",
        f"{folder}/optimization_objectives.txt": criteria,
    }
