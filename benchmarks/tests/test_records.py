"""Records, resuming, the tables made from them, and the check of instruction counts."""

import math
from pathlib import Path

import pytest
from bench import instructions, records, runner, tables
from bench.paths import PUBLISHED, ROOT
from bench.records import Instance, Record, Result, Trial
from bench.tables import against_peers


def record(name, method, objective, trace, seconds=30):
    trial = Trial(Instance(name, "Days"), method, seconds, 2)
    return Record(trial, Result(objective, seconds, trace=trace))


def test_a_suite_resumes_after_a_half_written_line_and_repeats_nothing(tmp_path):
    made, path = [], tmp_path / "suite.jsonl"

    def run(number):
        trial = Trial(Instance(str(number), "Days"), "auto", None, 2)
        return runner.Run(trial, lambda: made.append(number) or Result(number))

    runner.resume(map(run, range(2)), path)
    path.write_text(path.read_text()[:-9])
    stored = runner.resume(map(run, range(3)), path)
    assert made == [0, 1, 1, 2]
    assert [own.result.objective for own in stored] == [0, 1, 2] and records.read(path) == stored


def test_version_1_of_a_record_opens_whole():
    path = Path(__file__).with_name("records-v1.jsonl")
    found, unsolved = records.read(path)
    assert (found.trial.instance.sign, found.result.objective, found.result.is_proved) == (
        -1,
        -6,
        True,
    )
    assert unsolved.result.objective == math.inf
    assert records.text([found, unsolved]) == path.read_text()


def test_a_line_that_is_no_record_is_refused_by_its_number(tmp_path):
    (tmp_path / "suite.jsonl").write_text(record("a", "auto", 1, []).line() + '{"version": 2}\n')
    with pytest.raises(ValueError, match="suite.jsonl, line 2.*version 2"):
        records.read(tmp_path / "suite.jsonl")


def test_a_thinned_trace_never_reaches_a_value_sooner():
    trace = [(step / 1000, 500 - step) for step in range(1, 500)]
    full, thin = (Result(1, 1, trace=own) for own in (trace, records.thinned(trace)))
    assert len(thin.trace) < 40
    for value in range(1, 500):
        assert full.seconds_to(value) <= thin.seconds_to(value) <= 1.201 * full.seconds_to(value)


def test_a_peer_is_charged_only_the_time_until_its_result():
    ours = record("a", "auto", 8, [(0.01, 12), (0.1, 10), (0.5, 8)], seconds=1)
    late, early = (
        record("a", "HiGHS", 10, [(25, 10)]),
        record("a", "CP-SAT", 10, [(0, 20), (2, 10)]),
    )
    assert against_peers.comparisons([ours, late, early])[0].times == (2, 0.1)
    assert against_peers.summary([ours, late, early]).endswith("| 1 / 0 / 0 | 20 |\n")


def test_a_peer_that_keeps_its_start_gives_no_ratio():
    comparison = against_peers.comparisons(
        [record("a", "auto", 8, []), record("a", "HiGHS", 20, [(0, 20)])]
    )
    assert comparison[0].times is None


def test_every_loss_is_shown():
    values = {"won": (1, 2), "tied": (2, 2), "lost": (3, 2), "unsolved": (math.inf, 2)}
    both = [
        record(name, method, value, [])
        for name, pair in values.items()
        for method, value in zip(("auto", "SCIP"), pair, strict=True)
    ]
    rows = against_peers.losses(both).splitlines()[2:]
    assert rows == ["| Days | lost | 3 | 2 | SCIP |", "| Days | unsolved | none | 2 | SCIP |"]


def test_the_manuals_tables_are_those_of_the_published_records():
    page = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    stored = {path.stem: records.read(path) for path in PUBLISHED.glob("*.jsonl")}
    without_tables = "".join(line for line in page.splitlines(True) if not line.startswith("|"))
    assert without_tables != page and tables.filled(without_tables, stored) == page
    assert len(page.splitlines()) <= 295


def test_a_rise_of_over_a_tenth_in_instructions_is_a_fault():
    baseline = {"fell": 1000, "rose": 1000, "rose too far": 1000, "gone": 1000}
    found = instructions.faults(
        {"fell": 500, "rose": 1099, "rose too far": 1101, "new": 1}, baseline
    )
    assert [fault.split(":")[0] for fault in found] == ["gone", "new", "rose too far"]
