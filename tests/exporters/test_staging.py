import errno
import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import leafbar
from leafbar.cli import main
from leafbar.exporters import staging
from leafbar.exporters.folder import prepare, publish
from leafbar.exporters.staging import write_all
from support import SAMPLES

NEW = {"a": b"new", "b": b"new", "c": b"new"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "c").write_bytes(b"old")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def on_call(monkeypatch, owner, name, number, action):
    original, calls = getattr(owner, name), []

    def wrapper(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            action()
        return original(*arguments)

    monkeypatch.setattr(owner, name, wrapper)


def disk_full():
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize(("owner", "name"), [(os, "fsync"), (Path, "replace")])
def test_a_failure_at_any_step_changes_nothing(folder, monkeypatch, owner, name, number):
    on_call(monkeypatch, owner, name, number, disk_full)
    with pytest.raises(leafbar.LeafbarError, match="No space left"):
        write_all(folder, NEW)
    assert contents(folder) == {"a": b"old", "c": b"old"}


def test_ctrl_c_waits_until_the_set_is_whole(folder, monkeypatch):
    on_call(monkeypatch, Path, "replace", 2, lambda: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_all(folder, NEW)
    signal.signal(signal.SIGINT, previous)
    assert contents(folder) == NEW


def test_a_folder_in_the_way_is_named(folder):
    (folder / "b").mkdir()
    with pytest.raises(leafbar.SpecError, match="is a folder"):
        publish(folder, NEW)
    assert (folder / "a").read_bytes() == b"old"


PAUSED_WRITER = """
import sys
from pathlib import Path
from leafbar.exporters.staging import write_all

def pause(event, arguments, seen=[]):
    if event in ("open", "os.link", "os.rename", "os.remove", "os.rmdir"):
        seen.append(event)
        if len(seen) == int(sys.argv[2]) or seen.count("os.rename") == -int(sys.argv[2]):
            print("paused", flush=True)
            sys.stdin.readline()

sys.addaudithook(pause)
write_all(Path(sys.argv[1]), {"a": b"new", "b": b"new", "c": b"new"})
"""


def paused_writer(folder, step):
    """Stops before a step on the file system, or before a rename if `step` is negative."""
    command = [sys.executable, "-c", PAUSED_WRITER, folder, str(step)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def test_a_kill_at_any_step_is_repaired_by_the_next_run(tmp_path, caplog):
    old, mixed = {"a": b"old", "c": b"new"}, 0
    for step in range(1, 40):
        folder = tmp_path / str(step)
        write_all(folder, old)
        with paused_writer(folder, step) as writer:
            if not writer.stdout.readline():
                break
            writer.kill()
        left = {path.name: path.read_bytes() for path in folder.glob("?")}
        caplog.clear()
        prepare(folder)
        assert contents(folder) in (old, NEW)
        assert ("was killed" in caplog.text) == (contents(folder) != left)
        mixed += left not in (old, NEW)
    assert mixed
    assert contents(folder) == NEW


def test_a_repair_keeps_what_the_user_has_put_there_since(folder):
    with paused_writer(folder, -3) as writer:
        writer.stdout.readline()
        writer.kill()
    (folder / "a").write_bytes(b"mine")
    prepare(folder)
    assert contents(folder) == {"a": b"mine", "c": b"old"}


def test_a_live_run_is_not_disturbed(folder, monkeypatch):
    monkeypatch.setattr(staging, "_PATIENCE", 0.1)
    with paused_writer(folder, -2) as writer:
        writer.stdout.readline()
        prepare(folder)
        write_all(folder, {"other": b"part"})
        with pytest.raises(leafbar.LeafbarError, match="Another run"):
            write_all(folder, {"a": b"rival"})
        writer.communicate()
    assert contents(folder) == NEW | {"other": b"part"}


def test_rivals_take_turns(tmp_path):
    def write(number):
        prepare(tmp_path)
        write_all(tmp_path, {f"part.{suffix}": b"%d" % number for suffix in "abcd"})

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(60)))
    assert len(contents(tmp_path)) == 4
    assert len(set(contents(tmp_path).values())) == 1


def test_a_stage_with_no_journal_is_reported_and_a_users_folder_is_kept(tmp_path, caplog):
    for name in (".leafbar-x1y2z3_w/old0", ".leafbar-x1y2z3_w/new1", ".leafbar-notes/plan.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("text")
    prepare(tmp_path)
    assert "a mix of old and new" in caplog.text
    assert [path.name for path in tmp_path.glob("*/*")] == ["plan.txt"]


def test_the_stage_has_the_rights_of_any_new_folder(tmp_path, monkeypatch):
    modes = []
    on_call(monkeypatch, os, "fsync", 1, lambda: modes.extend(map(os.stat, tmp_path.iterdir())))
    (tmp_path / "plain").mkdir()
    write_all(tmp_path, NEW)
    stage, plain = (stat.S_IMODE(found.st_mode) for found in modes)
    assert stage == plain


def test_a_command_that_is_interrupted_as_it_writes_says_so(tmp_path, monkeypatch, capsys):
    on_call(monkeypatch, Path, "replace", 2, lambda: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    status = main(["build", str(SAMPLES / "watt.toml"), "-o", str(tmp_path), "--formats", "svg"])
    signal.signal(signal.SIGINT, previous)
    said = capsys.readouterr()
    assert (status, sorted(contents(tmp_path))) == (130, ["watt.json", "watt.svg"])
    assert "watt.svg, watt.json" in " ".join(said.out.split())
    assert "Every file was written" in said.err
