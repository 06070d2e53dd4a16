"""Where each public set is published."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    """A set's makers, and the addresses that are tried in order until all its files are there."""

    credit: str
    addresses: tuple[str, ...]
    # Where a published file holds several problems: the pattern at which it is cut.
    divider: str | None = None


TSPLIB = "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95"
QAPLIB = "https://coral.ise.lehigh.edu/wp-content/uploads/2014/07"
TAILLARD = "http://mistic.heig-vd.ch/taillard/problemes.dir/ordonnancement.dir/flowshop.dir"
OR_LIBRARY = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files"

# By the folder that each goes into.
SOURCES = {
    "renault": Source(
        "Renault, for research use in the ROADEF 2005 challenge",
        (
            *(f"https://www.roadef.org/challenge/2005/files/Instances_set_{s}.zip" for s in "AB"),
            "https://github.com/Adri-c314/CarSequencing/archive/HEAD.zip",
        ),
    ),
    "paintshop/plant": Source(
        "an unnamed plant, in the repository WangYCheng23/PymooAPS",
        (
            "https://github.com/WangYCheng23/PymooAPS/archive/"
            "9a7ae7edd0e4396e3a9668d6002f0fa5ff795424.zip",
        ),
    ),
    "csplib": Source(
        "CSPLib, problem 1",
        ("https://www.csplib.org/Problems/prob001/data/data.txt",),
        divider=r"^#.*$",
    ),
    "qubo/gset": Source(
        "Yinyu Ye's Gset",
        tuple(
            f"https://web.stanford.edu/~yyye/yyye/Gset/G{n}"
            for n in (1, 11, 14, 22, 32, 35, 43, 55)
        ),
    ),
    "qubo/orlib": Source(
        "J. E. Beasley's OR-Library",
        tuple(f"{OR_LIBRARY}/bqp{size}.txt" for size in (50, 250, 500, 1000)),
        divider=r"^(?= *\d+ +\d+ *\r?$)",
    ),
    "tsplib": Source(
        "Gerhard Reinelt's TSPLIB", (f"{TSPLIB}/tsp/ALL_tsp.tar.gz", f"{TSPLIB}/atsp/ALL_atsp.tar")
    ),
    "qaplib": Source(
        "QAPLIB, by Burkard, Karisch and Rendl",
        (f"{QAPLIB}/qapdata.tar.gz", f"{QAPLIB}/qapsoln.tar.gz"),
    ),
    "flowshop": Source(
        "Taillard, and Vallada, Ruiz and Framinan",
        (
            *(f"{TAILLARD}/tai{size}.txt" for size in ("20_5", "20_20", "50_10", "100_20")),
            # A copy of the second set, whose own site packs it with 7-Zip.
            "https://github.com/jangmys/pbb/archive/HEAD.zip",
        ),
        divider=r"^(?=number of jobs)",
    ),
}
