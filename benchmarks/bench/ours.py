"""Runs our commands from the release build."""

import json
import re
import shlex
import subprocess
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import records
from .paths import CORES, RESULTS, ROOT
from .records import Record, Result, Trial

BINARIES = ROOT / "target" / "release"


def call(binary: str, *arguments: object) -> subprocess.CompletedProcess[str]:
    """Runs a command, which may end without a solution but may not fail."""
    command = [str(BINARIES / binary), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise ValueError(f"{' '.join(command)}: {done.stderr}")
    return done


def solve(binary: str, path: Path, flags: str, trial: Trial) -> tuple[dict[str, Any], Result]:
    """The JSON result of `solve`, and its figures. The seconds are those of the whole process."""
    flags += f" --method {trial.method} --seed {trial.seed} --threads {trial.threads}"
    flags += "" if trial.time_limit is None else f" --time-limit {trial.time_limit}"
    started = time.perf_counter()
    done = call(binary, "solve", path, "--json", "-vv", *shlex.split(flags))
    seconds = time.perf_counter() - started
    printed = json.loads(done.stdout)
    # The log has a line for each better solution, with its time and its value.
    steps = re.findall(r"([\d.]+)s DEBUG \S+progress: \D*?(-?[\d.]+)", done.stderr)
    return printed, Result(
        elapsed_seconds=seconds,
        lower_bound=printed.get("lower_bound"),
        is_proved=printed["status"] == "optimal",
        trace=[(float(at), trial.instance.sign * float(value)) for at, value in steps],
    )


def experiment(config: str, profile: str, data: Path, is_on_one_thread: bool) -> list[Record]:
    """Runs a config through the experiment harness, which resumes, and reads its records."""
    out = RESULTS / f"{config}-{profile}"
    command = ["cargo", "xtask", "experiment", f"configs/{config}.toml", "--profile", profile]
    places = ["--data", str(data.resolve()), "--out", str(out)]
    threads = 1 if is_on_one_thread else CORES
    cores = ["--threads", str(threads), "--jobs", str(CORES // threads)]
    subprocess.run([*command, *places, *cores], cwd=ROOT, check=True, stdout=2)
    return [_by_file(record) for record in records.read(out / "records.jsonl")]


def _by_file(record: Record) -> Record:
    """A study's record under its file's own name, without the trace that no table needs."""
    instance = replace(record.trial.instance, name=record.trial.instance.name.split(": ")[-1])
    trial, result = replace(record.trial, instance=instance), replace(record.result, trace=[])
    return replace(record, trial=trial, result=result)
