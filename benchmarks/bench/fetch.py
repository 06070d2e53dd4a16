"""Fetches the public sets from their publishers, checks each file, and lays them out.

A file is known by the SHA-256 of its words, which benchmarks/checksums.txt lists. So its name in an
archive and its line ends do not matter, and nothing but the files of that list is ever written.
"""

import argparse
import gzip
import hashlib
import http.client
import io
import re
import sys
import tarfile
import urllib.request
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO

from .paths import BENCHMARKS, DATA, write
from .reference import CRITERIA, known
from .sources import SOURCES, Source

# The most bytes of a download, and of a file in it. The largest file that we need has under 1 MB.
MAX_DOWNLOAD, MAX_FILE = 1 << 30, 1 << 24
# What a failed download or a broken archive raises.
FAILURES = (
    OSError,
    EOFError,
    ValueError,
    http.client.HTTPException,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def checksum(content: bytes) -> str:
    """The first half of the SHA-256 of the words, joined by single spaces."""
    return hashlib.sha256(b" ".join(content.split())).hexdigest()[:32]


def checksums() -> dict[str, str]:
    """The checksum of each file, by its path in the data folder."""
    lines = (BENCHMARKS / "checksums.txt").read_text(encoding="utf-8").splitlines()
    return {path: digest for digest, path in map(str.split, lines)}


def fetch(source: Source, wanted: Mapping[str, str], data: Path) -> list[str]:
    """Downloads the wanted files that are absent or changed, and returns those not found."""

    def is_there(path: str) -> bool:
        return (data / path).is_file() and checksum((data / path).read_bytes()) == wanted[path]

    missing = [path for path in wanted if not is_there(path)]
    for address in source.addresses:
        if not missing:
            break
        try:
            for content in _problems(_download(address), source.divider):
                digest = checksum(content)
                for path in [path for path in missing if wanted[path] == digest]:
                    write(data / path, content)
                    missing.remove(path)
        except FAILURES as error:
            print(f"note: {address}: {error}", file=sys.stderr)
    return missing


def _download(address: str) -> bytes:
    with urllib.request.urlopen(address, timeout=60) as answer:
        content: bytes = answer.read(MAX_DOWNLOAD + 1)
    if len(content) > MAX_DOWNLOAD:
        raise ValueError(f"it has more than {MAX_DOWNLOAD:,} bytes")
    return content


def _problems(download: bytes, divider: str | None) -> Iterator[bytes]:
    """Each file of a download, unpacked, and cut at the divider."""
    for file in _files(download):
        content = file.read(MAX_FILE)
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE)
        yield from re.split(divider.encode(), content, flags=re.MULTILINE) if divider else [content]


def _files(download: bytes) -> Iterator[IO[bytes]]:
    if download.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(download)) as archive:
            small = (member for member in archive.infolist() if member.file_size < MAX_FILE)
            yield from map(archive.open, small)
    elif tarfile.is_tarfile(io.BytesIO(download)):
        with tarfile.open(fileobj=io.BytesIO(download)) as tar:
            files = (member for member in tar if member.isfile() and member.size < MAX_FILE)
            yield from filter(None, map(tar.extractfile, files))
    else:
        yield io.BytesIO(download)


def lay_out_references(data: Path) -> None:
    """Writes our reference values in the form in which the harness looks for them."""
    for folder, problem in [
        ("tsplib", "tour"),
        ("qaplib", "assignment"),
        ("flowshop", "flow shop"),
    ]:
        if (data / folder).is_dir():
            rows = (f"{Path(row.file).name},{row.best}\n" for row in known(problem))
            write(data / folder / "best_known.csv", "file,best_known\n" + "".join(rows))
    if (data / "renault").is_dir():
        lines = [["file", *(f"{kind}_{name}" for kind in ("best", "given") for name in CRITERIA)]]
        for row in known("sequencing"):
            values = [*(row.best or "//").split("/"), *row.given.split("/")]
            lines.append([row.file.removeprefix("renault/"), *values])
        write(data / "renault" / "sequencing.csv", "".join(",".join(row) + "\n" for row in lines))


def main(arguments: list[str], sources: Mapping[str, Source], listed: Mapping[str, str]) -> int:
    """The command line of benchmarks/fetch. It returns the exit code."""
    parser = argparse.ArgumentParser(prog="benchmarks/fetch", description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=DATA, help="default: benchmarks/data")
    parser.add_argument("--set", action="append", choices=sources, help="default: all")
    chosen = parser.parse_args(arguments)
    code = 0
    for folder in chosen.set or sources:
        wanted = {path: digest for path, digest in listed.items() if path.startswith(f"{folder}/")}
        missing = fetch(sources[folder], wanted, chosen.data)
        found = len(wanted) - len(missing)
        print(f"{folder}: {found} of {len(wanted)} files, from {sources[folder].credit}")
        if missing:
            example = chosen.data / missing[0]
            print(f"error: no download has the right content for {example}", file=sys.stderr)
            code = 1
    lay_out_references(chosen.data)
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:], SOURCES, checksums()))
