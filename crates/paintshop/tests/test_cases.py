"""Small inputs with known results. Each folder of `cases/` lists its own in `cases.toml`.

A case runs a shell line in a copy of its folder, beside `look.py`. It
states the exit code, fields of the JSON
result, words of the output, and a line that must succeed afterwards. If its input is ambiguous, a
refusal with one of the words in `or_refused` is right too.
"""

import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import tomllib

CASES = [
    pytest.param(listing.parent, case, id=case["name"])
    for listing in sorted(Path(__file__).parent.glob("cases/*/cases.toml"))
    for case in tomllib.loads(listing.read_text(encoding="utf-8"))["case"]
]


def has(found, wanted):
    if isinstance(wanted, dict):
        return all(has(found[key], value) for key, value in wanted.items())
    return math.isclose(found, wanted) if isinstance(wanted, float) else found == wanted


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_a_case_has_its_known_result(folder, case, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    shutil.copy(folder.with_name("look.py"), tmp_path)
    folders = [Path(shutil.which("paintshop")).parent, Path(sys.executable).parent]
    path = os.pathsep.join([*map(str, folders), os.environ["PATH"]])

    def shell(line):
        env = os.environ | {"PATH": path}
        return subprocess.run(
            line, shell=True, cwd=tmp_path, env=env, capture_output=True, text=True
        )

    ran = shell(case["run"])
    output = (ran.stdout + ran.stderr).lower()
    if ran.returncode == 2 and any(word.lower() in output for word in case.get("or_refused", [])):
        return
    assert ran.returncode == case.get("exit", 0), output
    assert all(word.lower() in output for word in case.get("says", [])), output
    if "json" in case:
        assert has(json.loads(ran.stdout), case["json"]), ran.stdout
    if "then" in case:
        then = shell(case["then"])
        assert then.returncode == 0, then.stdout + then.stderr
