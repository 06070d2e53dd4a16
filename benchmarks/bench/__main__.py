"""The command line of benchmarks/run."""

import argparse
import sys
from pathlib import Path

from . import records, tables
from .paths import DATA, PUBLISHED, ROOT, write
from .suites import NOT_FETCHED, SUITES, records_of
from .tables.plot import quality_over_time

PAGE = ROOT / "docs" / "benchmarks.md"


def main() -> None:
    """Runs the chosen suites, one after another."""
    parser = argparse.ArgumentParser(
        prog="benchmarks/run",
        description="Runs the suites of docs/benchmarks.md, and prints their tables. Records go to "
        "results/benchmarks, from which a run resumes; delete them to measure anew.",
    )
    parser.add_argument(
        "data", nargs="?", type=Path, default=DATA, help="the folder that benchmarks/fetch filled"
    )
    parser.add_argument(
        "--suite",
        action="append",
        choices=SUITES,
        help="default: all but quick, mixed, plant-rules and buffers",
    )
    parser.add_argument(
        "--publish",
        action="store_true",
        help="copy the records to benchmarks/records, and make the manual's tables anew",
    )
    arguments = parser.parse_args()
    names = arguments.suite or [name for name in SUITES if name not in ("quick", *NOT_FETCHED)]
    for name in names:
        for folder in (arguments.data / needed for needed in SUITES[name].needs):
            if not folder.is_dir():
                hint = "see docs/benchmarks.md" if name in NOT_FETCHED else "run benchmarks/fetch"
                parser.error(f"the suite {name} needs {folder}; {hint}, or try --suite quick")
    for name in names:
        made = records_of(name, arguments.data)
        print(f"\n## {name}\n\n{tables.OF_SUITE[name](made)}", end="", flush=True)
        if arguments.publish and name != "quick":
            write(PUBLISHED / f"{name}.jsonl", records.text(made))
    if arguments.publish:
        publish()


def publish() -> None:
    """Makes the manual's tables and its figure from the published records."""
    stored = {path.stem: records.read(path) for path in PUBLISHED.glob("*.jsonl")}
    write(PAGE, tables.filled(PAGE.read_text(encoding="utf-8"), stored))
    write(PAGE.parent / "img" / "quality-over-time.svg", quality_over_time(stored["side-by-side"]))


if __name__ == "__main__":
    try:
        main()
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("Interrupted; the same command resumes.", file=sys.stderr)
        sys.exit(130)
