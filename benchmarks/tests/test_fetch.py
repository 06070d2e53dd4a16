"""benchmarks/fetch, against a server that the test starts on the loopback address."""

import csv
import gzip
import io
import tarfile
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from bench import fetch
from bench.paths import BENCHMARKS
from bench.sources import SOURCES, Source
from bench.suites import NOT_FETCHED, SUITES


@pytest.fixture
def site(monkeypatch):
    """A publisher's files by path, with its address and the paths that were asked for."""

    class Site(BaseHTTPRequestHandler):
        files, asked = {}, []

        def do_GET(self):
            self.asked.append(self.path)
            self.send_response(200 if self.path in self.files else 404)
            self.end_headers()
            self.wfile.write(self.files.get(self.path, b""))

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), Site)
    Site.url = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield Site
    server.shutdown()
    server.server_close()


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(files, mode):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def run(site, data, folder, wanted, *paths):
    """Fetches one set, with its real divider, from these paths of the site."""
    addresses = tuple(site.url + path for path in paths)
    source = replace(SOURCES.get(folder, Source("a test", ())), addresses=addresses)
    listed = {f"{folder}/{name}": fetch.checksum(content) for name, content in wanted.items()}
    return fetch.main([str(data)], {folder: source}, listed)


def written(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes().split() for path in files}


@pytest.mark.parametrize(
    "download",
    [
        b"3 4\r\n5 \r\n",
        gzip.compress(b"3 4\n5"),
        zipped({"Set/other": b"1", "../../any name": b"3  4\n5"}),
        tarred({"a.tsp.gz": gzip.compress(b"3 4\n5"), "/outside": b"2"}, "w:gz"),
        tarred({"a.tsp.gz": gzip.compress(b"3 4\n5")}, "w"),
    ],
    ids=["plain", "gz", "zip", "tar.gz", "tar"],
)
def test_a_file_is_found_in_any_wrapping_and_nothing_else_is_written(site, tmp_path, download):
    site.files["/set"] = download
    assert run(site, tmp_path / "a" / "data", "set", {"A/day.txt": b"3 4\n5\n"}, "/set") == 0
    assert written(tmp_path) == {"a/data/set/A/day.txt": [b"3", b"4", b"5"]}


@pytest.mark.parametrize(
    ("folder", "published", "second"),
    [
        (
            "qubo/orlib",
            b" 2\r\n 2 1\r\n 1 2 5\r\n 3 2\r\n 1 1 4\r\n 2 3 -1\r\n",
            b"3 2 1 1 4 2 3 -1",
        ),
        (
            "csplib",
            b"Prose.\n#--\n# Problem 1\n#--\n1 1 1\n\n#--\n#Problem 2\n2 1 1\n1\n",
            b"2 1 1 1",
        ),
        (
            "flowshop",
            b"number of jobs :\n 1 1\n 7\nnumber of jobs :\n 1 1\n 8\n",
            b"number of jobs : 1 1 8",
        ),
    ],
)
def test_one_problem_is_cut_from_a_file_of_several(site, tmp_path, folder, published, second):
    site.files["/all"] = published
    assert run(site, tmp_path, folder, {"second.txt": second}, "/all") == 0
    assert (tmp_path / folder / "second.txt").read_bytes().split() == second.split()


def test_changed_content_is_refused_by_name_and_not_written(site, tmp_path, capsys):
    site.files["/set"] = zipped({"a": b"1 2", "b": b"3 5"})
    assert run(site, tmp_path, "set", {"a": b"1 2", "b": b"3 4"}, "/set") == 1
    assert written(tmp_path) == {"set/a": [b"1", b"2"]}
    assert str(tmp_path / "set" / "b") in capsys.readouterr().err


def test_a_dead_or_broken_address_gives_way_to_the_next(site, tmp_path, capsys):
    site.files |= {"/cut": zipped({"a": b"1 2"})[:40], "/copy": b"1 2", "/unneeded": b"1 2"}
    assert run(site, tmp_path, "set", {"a": b"1 2"}, "/gone", "/cut", "/copy", "/unneeded") == 0
    assert site.asked == ["/gone", "/cut", "/copy"]
    assert "/gone: HTTP Error 404" in capsys.readouterr().err


def test_a_second_run_fetches_only_what_was_damaged(site, tmp_path):
    site.files["/set"] = b"1 2"
    for requests in (1, 1):
        assert run(site, tmp_path, "set", {"a": b"1 2"}, "/set") == 0
        assert len(site.asked) == requests
    (tmp_path / "set" / "a").write_text("1")
    assert run(site, tmp_path, "set", {"a": b"1 2"}, "/set") == 0
    assert written(tmp_path) == {"set/a": [b"1", b"2"]}


def test_the_harness_gets_the_published_values(site, tmp_path):
    site.files["/set"] = b"1"
    for folder in ("tsplib", "renault"):
        run(site, tmp_path, folder, {"a": b"1"}, "/set")
    assert "\nberlin52.tsp,7542\n" in (tmp_path / "tsplib" / "best_known.csv").read_text()
    assert (
        "\nA/022_3_4_RAF_EP_ENP,11,39,1," in (tmp_path / "renault" / "sequencing.csv").read_text()
    )


def test_every_reference_file_has_a_checksum_and_every_checksum_a_source():
    listed = fetch.checksums()
    assert all(path.startswith(tuple(f"{folder}/" for folder in SOURCES)) for path in listed)
    with (BENCHMARKS / "reference.csv").open(encoding="utf-8") as file:
        files = [row["file"] for row in csv.DictReader(file)]
    rewritten = tuple(f"{folder}/" for name in NOT_FETCHED for folder in SUITES[name].needs)
    files = [own for own in files if not own.startswith(rewritten)]
    assert files and all(own in listed or f"{own}/vehicles.txt" in listed for own in files)
