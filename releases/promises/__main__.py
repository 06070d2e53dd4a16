"""The command line of releases/add."""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from . import commands, python_api, rust_api

RELEASES = Path(__file__).resolve().parents[1]
TARGET = RELEASES.parent / "target" / "releases"


def main() -> None:
    """Builds the commit in a clone of its own, and writes its folder."""
    parser = argparse.ArgumentParser(prog="releases/add", description=__doc__)
    parser.add_argument("commit", help="the commit that was released")
    name = output(["git", "rev-parse", "--short=7", parser.parse_args().commit], RELEASES)
    if (RELEASES / name).exists():
        parser.error(f"{name} is recorded already, and a record never changes")

    with tempfile.TemporaryDirectory() as scratch:
        checkout, record = Path(scratch, "checkout"), Path(scratch, "record")
        output(["git", "clone", "--quiet", "..", str(checkout)], RELEASES)
        output(["git", "checkout", "--quiet", name], checkout)
        os.environ["CARGO_TARGET_DIR"] = str(TARGET)
        os.environ["CARGO_PROFILE_DEV_OPT_LEVEL"] = "0"
        output(["cargo", "build", "--locked", "-p", "paintshop", "-p", "bench-harness"], checkout)

        record.mkdir()
        libraries = published_libraries(checkout)
        (record / "api.rs").write_text(rust_api.program(checkout, TARGET, libraries))
        (record / "python.txt").write_text("\n".join(python_api.signatures(checkout)) + "\n")
        (record / "manual.py").write_text(python_api.manual_examples(checkout))
        commands.record(checkout, TARGET / "debug", record)
        shutil.copytree(record, RELEASES / name)

    with (RELEASES / "src" / "lib.rs").open("a") as modules:
        modules.write(f'\n#[rustfmt::skip]\n#[path = "../{name}/api.rs"]\nmod release_{name};\n')
    manifest = RELEASES / "Cargo.toml"
    with manifest.open("a") as dependencies:
        for library in libraries:
            if f"\n{library} = " not in manifest.read_text():
                dependencies.write(f'{library} = {{ path = "../crates/{library}" }}\n')
    print(f"Recorded releases/{name}; run .ci/run, and commit it")


def published_libraries(checkout: Path) -> list[str]:
    """The packages that a user can depend on, and that have documentation."""
    metadata = json.loads(
        output(["cargo", "metadata", "--no-deps", "--format-version=1"], checkout)
    )
    return [
        package["name"]
        for package in metadata["packages"]
        if package["publish"] is None
        and any("lib" in target["kind"] and target["doc"] for target in package["targets"])
    ]


def output(command: list[str], folder: Path) -> str:
    """What a command prints. It must succeed."""
    return subprocess.run(
        command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    ).stdout.strip()


main()
