"""`voice get`, against a server of its own on the loopback interface."""

import hashlib
import io
import random
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import soundfile
from filelock import FileLock

from fstsel.building.getting import download as downloading
from fstsel.building.getting.download import download
from fstsel.building.getting.install import fetched_corpus
from fstsel.building.getting.unpacking import unpack
from fstsel.errors import CorpusError
from fstsel.system import cache
from fstsel.voice import catalogue

TOP = "cmu_us_slt_arctic"
FILE = f"{TOP}.tar.bz2"
NEEDED = {f"{TOP}/COPYING": b"terms", f"{TOP}/etc/txt.done.data": b"texts", f"{TOP}/wav/a.wav": b"sound"}
PATTERNS = catalogue.offers()["arctic-slt"].members
DATA = random.Random(0).randbytes(100_000)


def sha256(data):
    return hashlib.sha256(data).hexdigest()


class Handler(BaseHTTPRequestHandler):
    """Serves `server.data`. A request meets the next of `server.faults`: a status, "stall", or bytes before a cut."""

    def do_GET(self):
        server = self.server
        asked = int(self.headers.get("Range", "bytes=0-")[6:-1])
        server.starts.append(asked)
        server.paths.append(self.path)
        fault = server.faults.pop(0) if server.faults else None
        start = asked if server.knows_ranges else 0
        if isinstance(fault, str) and fault.isdigit():
            return self.send_error(int(fault))
        if start >= len(server.data):
            return self.send_error(416)
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(server.data) - 1}/{len(server.data)}")
        if server.states_length:
            self.send_header("Content-Length", str(len(server.data) - start))
        self.end_headers()
        if fault == "stall":
            self.wfile.write(server.data[start:][:500])
            return server.closing.wait()
        return self.wfile.write(server.data[start:][:fault])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(downloading, "RETRY_SECONDS", (0, 0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.data, server.faults, server.starts, server.paths = DATA, [], [], []
        server.knows_ranges = server.states_length = True
        server.closing, server.url = threading.Event(), f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def publish(server, monkeypatch, tmp_path):
    """Serves an archive, and makes it the catalogue's arctic-slt."""
    monkeypatch.setenv("FSTSEL_VOICES", str(tmp_path / "voices"))
    offer, shipped = catalogue.offers()["arctic-slt"], catalogue.CATALOGUE.read_text()
    monkeypatch.setattr(catalogue, "CATALOGUE", tmp_path / "catalogue.toml")

    def publish(data):
        server.data = data
        local = shipped.replace(offer.url.removesuffix(f"/{FILE}"), server.url).replace(offer.sha256, sha256(data))
        catalogue.CATALOGUE.write_text(local)
        published = catalogue.offers()["arctic-slt"]
        assert published.url.startswith(server.url)
        return published

    yield publish
    (downloads() / FILE).unlink(missing_ok=True)


def downloads():
    return next(cache.folders()) / "downloads" / "arctic-slt"


def archive_of(members):
    """A member is its contents, or a type and a link's target."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2", compresslevel=1) as archive:
        for name, contents in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(contents, tuple):
                (member.type, member.linkname), contents = contents, b""
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return packed.getvalue()


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir())


@pytest.mark.parametrize("states_length", [True, False])
def test_a_cut_connection_is_resumed_for_as_long_as_it_gains(server, tmp_path, states_length):
    server.faults, server.states_length = [10_000] * 6, states_length
    download(server.url, sha256(DATA), tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == DATA
    assert server.starts == list(range(0, 70_000, 10_000))


def test_a_server_without_ranges_is_read_from_the_start(server, tmp_path):
    server.faults, server.knows_ranges = [10_000], False
    download(server.url, sha256(DATA), tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == DATA
    assert len(server.starts) == 2


def test_a_stalled_or_busy_server_is_tried_again(server, tmp_path, monkeypatch):
    monkeypatch.setattr(downloading, "TIMEOUT_SECONDS", 0.5)
    server.faults = ["stall", "503"]
    download(server.url, sha256(DATA), tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == DATA
    assert server.starts[-1] == 500


def test_a_download_that_gains_nothing_stops_and_the_next_goes_on(server, tmp_path):
    server.faults = [30_000, 0, 0, 0, 0]
    with pytest.raises(CorpusError, match="connection was cut; run this again"):
        download(server.url, sha256(DATA), tmp_path / "file")
    download(server.url, sha256(DATA), tmp_path / "file")
    assert server.starts == [0] + [30_000] * 5


@pytest.mark.parametrize("length", [5_000, 200_000])
def test_a_wrong_beginning_from_an_earlier_run_is_replaced(server, tmp_path, length):
    (tmp_path / "file").write_bytes(bytes(length))
    download(server.url, sha256(DATA), tmp_path / "file")
    assert (tmp_path / "file").read_bytes() == DATA


def test_a_missing_file_is_not_asked_for_twice(server, tmp_path):
    server.faults = ["404"]
    with pytest.raises(CorpusError, match=r"404 Not Found.*--from"):
        download(server.url, sha256(DATA), tmp_path / "file")
    assert len(server.starts) == 1


@pytest.mark.parametrize("states_length", [True, False])
def test_a_wrong_checksum_installs_and_keeps_nothing(server, publish, run, tmp_path, states_length):
    publish(archive_of(NEEDED))
    server.data, server.states_length = DATA, states_length
    status, _, error = run("voice", "get", "arctic-slt")
    assert status == 1
    assert f"wrong checksum (SHA-256 {sha256(DATA)}" in error.splitlines()[-1]
    assert not (tmp_path / "voices").exists()
    assert set(files_in(downloads())) <= {"lock"}


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("../escaped", b"x"),
        (f"{TOP}/wav/../../../escaped.wav", b"x"),
        ("{outside}/escaped", b"x"),
        (f"{TOP}/wav/b.wav", (tarfile.SYMTYPE, "../../../private")),
        (f"{TOP}/wav/b.wav", (tarfile.LNKTYPE, "../private")),
        (f"{TOP}/wav/b.wav", (tarfile.FIFOTYPE, "")),
    ],
)
def test_a_member_that_points_outside_is_refused(publish, run, tmp_path, name, contents):
    name = name.format(outside=tmp_path)
    publish(archive_of(NEEDED | {name: contents}))
    status, _, error = run("voice", "get", "arctic-slt")
    assert status == 1
    assert f"is refused: {name!r}" in error.splitlines()[-1]
    assert files_in(tmp_path) == ["catalogue.toml"]
    assert set(files_in(downloads().parent)) <= {f"arctic-slt/{FILE}", "arctic-slt/lock"}


def test_only_what_is_needed_is_unpacked_and_never_through_a_link(tmp_path):
    (tmp_path / "outside").mkdir()
    link = {f"{TOP}/wav": (tarfile.SYMTYPE, str(tmp_path / "outside"))}
    others = {f"{TOP}/lab/a.lab": b"x", f"{TOP}/wav/old/a.wav": b"x", f"other/{TOP}/COPYING": b"x"}
    (tmp_path / FILE).write_bytes(archive_of(link | NEEDED | others))
    unpack(tmp_path / FILE, TOP, PATTERNS, tmp_path / TOP)
    assert files_in(tmp_path) == sorted([FILE, *NEEDED])
    assert all((tmp_path / name).read_bytes() == contents for name, contents in NEEDED.items())


@pytest.mark.parametrize(
    ("data", "complaint"), [(DATA, "not a whole tar"), (archive_of({"a": b"x"}), "has no")], ids=["noise", "other"]
)
def test_another_kind_of_file_is_refused(tmp_path, data, complaint):
    (tmp_path / FILE).write_bytes(data)
    with pytest.raises(CorpusError, match=complaint):
        unpack(tmp_path / FILE, TOP, PATTERNS, tmp_path / TOP)


@pytest.mark.parametrize(
    "place", ["{url}/mirror", "{url}/mirror/", f"{{url}}/mirror/{FILE}", "{disk}", "{disk}/" + FILE]
)
def test_a_mirror_or_an_archive_on_disk_serves_instead(server, publish, tmp_path, place):
    offer = publish(archive_of(NEEDED))
    (tmp_path / FILE).write_bytes(server.data)
    with fetched_corpus(offer, place.format(url=server.url, disk=tmp_path)) as corpus:
        assert (corpus / "COPYING").read_bytes() == b"terms"
    assert server.paths == [f"/mirror/{FILE}"] * ("url" in place)
    assert (tmp_path / FILE).exists()


def test_a_wrong_archive_on_disk_is_refused_and_left_alone(publish, fails, tmp_path):
    publish(archive_of(NEEDED))
    assert "cannot read" in fails("voice", "get", "arctic-slt", "--from", tmp_path)
    (tmp_path / FILE).write_bytes(DATA)
    assert "wrong checksum" in fails("voice", "get", "arctic-slt", "--from", tmp_path)
    assert (tmp_path / FILE).read_bytes() == DATA


def test_a_failed_build_does_not_repeat_the_download(server, publish):
    offer = publish(archive_of(NEEDED))
    for _ in range(2):
        with pytest.raises(CorpusError), fetched_corpus(offer):
            raise CorpusError
    assert len(server.starts) == 1


def test_two_processes_do_not_share_a_download(publish, fails):
    publish(archive_of(NEEDED))
    with FileLock(downloads() / "lock"):
        assert "another process" in fails("voice", "get", "arctic-slt")


def test_a_voice_is_got_by_name_and_speaks(server, publish, lj, run, fails, tmp_path):
    recordings = lj.recordings[1000:1030]
    texts = "".join(f'( {entry.name} "{entry.text}" )\n' for entry in recordings)
    members = {f"{TOP}/COPYING": b"terms", f"{TOP}/etc/txt.done.data": texts.encode()}
    for entry in recordings:
        soundfile.write(wav := io.BytesIO(), lj.audio[entry.start : entry.end], lj.sample_rate, format="WAV")
        members |= {f"{TOP}/wav/{entry.name}.wav": wav.getvalue(), f"{TOP}/lab/{entry.name}.lab": b"#\n0.1 125 pau\n"}
    publish(archive_of(members))
    server.faults = [100_000]

    assert "`fstsel voice get arctic-slt`" in fails("say", "--voice", "arctic-slt", "Hello.", "-o", "hello.wav")
    assert "voice get arctic-slt" in run("voice", "list")[1]
    assert run("voice", "get", "arctic-slt")[0] == 0
    assert run("say", "--voice", "arctic-slt", "Hello there.", "-o", "hello.wav")[0] == 0
    assert soundfile.info("hello.wav").duration > 0.3
    assert (tmp_path / "voices/arctic-slt/COPYING").read_bytes() == b"terms"
    assert set(files_in(downloads())) <= {"lock"}
    listing = run("voice", "list")[1]
    assert "voice get arctic-slt" not in listing
    assert "voice get arctic-bdl" in listing
    assert "already installed" in run("voice", "get", "arctic-slt")[1]
    assert server.starts == [0, 100_000]
