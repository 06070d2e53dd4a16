"""Runs the lines of commands.txt, and notes what a script could rely on in each."""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

SCRIPT = Path(__file__).resolve().parents[1] / "commands.txt"
# The harness only asks Slurm for its array limit and a job number, which these stand in for.
SLURM_STAND_INS = {"scontrol": "echo MaxArraySize = 10", "sbatch": "echo 1"}


def record(checkout: Path, binaries: Path, folder: Path) -> None:
    """Writes flags.txt, commands.jsonl, and the folder `files` with all that the release stored."""
    names = sorted(path.stem for path in (checkout / "crates/paintshop/src/bin").glob("*.rs"))
    listed = [line for name in [*names, "bench-harness"] for line in flags(binaries, name)]
    (folder / "flags.txt").write_text("\n".join(listed) + "\n")

    files = folder / "files"
    shutil.copytree(checkout / "data", files / "data")
    shutil.copytree(SCRIPT.with_name("inputs"), files, dirs_exist_ok=True)
    writing, replayed = SCRIPT.read_text().split("# Replayed")
    with tempfile.TemporaryDirectory() as stand_ins:
        for name, body in SLURM_STAND_INS.items():
            Path(stand_ins, name).write_text(f"#!/bin/sh\n{body}\n")
            Path(stand_ins, name).chmod(0o755)
        for line in lines(writing):
            run(line, files, f"{binaries}:{stand_ins}").check_returncode()
    # A submission holds a copy of the program, and the config's folder as an absolute path.
    for submission in files.glob("*/slurm/*/submission.json"):
        submission.with_name("harness").unlink()
        submission.write_text(submission.read_text().replace(str(files.resolve()), "../../.."))

    with tempfile.TemporaryDirectory() as desk:
        shutil.copytree(files, desk, dirs_exist_ok=True)
        seen = [observe(line, Path(desk), binaries) for line in lines(replayed.partition("\n")[2])]
    (folder / "commands.jsonl").write_text("".join(json.dumps(each) + "\n" for each in seen))


def lines(text: str) -> list[str]:
    """The lines that are neither empty nor comments."""
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def run(line: str, folder: Path, binaries: Path | str) -> subprocess.CompletedProcess[str]:
    """Runs a line of shell with these binaries first on the path."""
    path = {"PATH": f"{binaries}:{os.environ['PATH']}"}
    return subprocess.run(
        line, shell=True, cwd=folder, env=os.environ | path, capture_output=True, text=True
    )


def observe(line: str, folder: Path, binaries: Path) -> dict[str, Any]:
    """A line's exit code and its JSON. Of a search, which may get better, only the types count."""
    done = run(line, folder, binaries)
    printed = json.loads(done.stdout) if done.stdout.startswith("{") else {}
    is_search = "elapsed_seconds" in printed or "lower_bounds" in printed
    facts = fields(printed, "", with_values=not is_search)
    return {"line": line, "exit": done.returncode, "json": sorted(set(facts))}


def fields(value: Any, path: str, with_values: bool) -> Iterator[str]:
    """Each leaf of a JSON value, as its path with its value or its type. Prose may be reworded."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from fields(inner, f"{path}.{'*' if path == '.solution' else key}", with_values)
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]", with_values)
    elif with_values and path != ".reason":
        yield f"{path} = {json.dumps(value)}"
    else:
        # JSON has one kind of number, and a cost may be whole in one run and not in the next.
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def flags(binaries: Path, command: str) -> Iterator[str]:
    """A line for each flag of a command and its subcommands, and for each value that one lists."""
    help_text = run(f"{command} -h", binaries, binaries).stdout
    options = re.findall(
        r"^ +(?:(-\w), )?(--[\w-]+)( <)?(.*?)(?=^ +(?:-\w, )?--[\w-]+(?: <|  |\.\.\.|$)|^\S|\Z)",
        help_text,
        re.DOTALL | re.MULTILINE,
    )
    for short, long, takes_value, description in options:
        for name in filter(None, [short, long]):
            yield f"{command} {name}{' VALUE' if takes_value else ''}"
        for values in re.findall(r"\[possible\s+values:([^]]*)]", description):
            yield from (f"{command} {long} {value.strip()}" for value in values.split(","))
    for listed in re.findall(r"Commands:\n(.*?)\n\n", help_text, re.DOTALL):
        for name in re.findall(r"^  (?!help)([\w-]+)", listed, re.MULTILINE):
            yield from flags(binaries, f"{command} {name}")
