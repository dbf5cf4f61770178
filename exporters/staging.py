"""Write a set of files so that either all of them change or none does.

The new files, and links to the old ones, wait in a locked folder beside their targets: the stage.
A journal is there for as long as they are being swapped in, so that a later run can undo the swap
of one that was killed.
"""

import hashlib
import json
import logging
import os
import re
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from leafbar.design.errors import LeafbarError
from leafbar.exporters.locks import try_lock
from leafbar.exporters.signals import signals_deferred

_PREFIX = ".leafbar-"
_STAGED = re.compile(r"(new|old)\d+|journal|lock")
_PATIENCE, _PAUSE = 30.0, 0.02
"""Seconds to wait for another run, whose swap takes well under one, and between looks."""

_log = logging.getLogger("leafbar")


def write_all(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Each file is written beside its target and then renamed. A failure restores the old ones."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _turn(folder, next(iter(files))) as stage:
            _swap(stage, files)
    except OSError as error:
        raise LeafbarError(
            f"Cannot write to {folder}: {error.strerror or error}. Earlier files are unchanged."
        ) from error
    return [folder / name for name in files]


def repair(folder: Path) -> None:
    """Undo and clear away what killed runs have left in a folder. Live runs are left alone."""
    for stage in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):  # It may be another user's, or have gone since.
            if not stage.is_symlink() and all(_STAGED.fullmatch(p.name) for p in stage.iterdir()):
                with _claim(stage):
                    pass


@contextmanager
def _turn(folder: Path, name: str) -> Iterator[Path]:
    """Runs that write the same part share a stage, and so take turns."""
    stem = os.fsencode(name.partition(".")[0].casefold())
    stage = folder / (_PREFIX + hashlib.sha256(stem).hexdigest()[:12])
    deadline = time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        with signals_deferred():
            # Not a temporary folder: on Windows, its files would keep their owner-only rights.
            with suppress(FileExistsError):
                stage.mkdir()
            with _claim(stage) as claimed:
                if claimed:
                    yield stage
                    return
        time.sleep(_PAUSE)
    raise LeafbarError(
        f"Another run is writing {folder / name}. Wait for it, or choose another folder."
    )


@contextmanager
def _claim(stage: Path) -> Iterator[bool]:
    """Lock a stage and empty it, and afterwards remove it. False if another run has it."""
    lock = stage / "lock"
    try:
        file = lock.open("ab")
    except FileNotFoundError:  # Its last user has just removed it.
        file = None
    if file is None or stage.is_symlink():
        yield False
        return
    with file:
        try:
            claimed = try_lock(file) and os.path.samestat(os.fstat(file.fileno()), lock.stat())
        except FileNotFoundError:
            claimed = False
        if not claimed:
            yield False
            return
        _recover(stage)
        try:
            yield True
        finally:
            with suppress(OSError):  # Whatever stays is the next run's to repair.
                if not (stage / "journal").exists():
                    _empty(stage)
                    if sys.platform == "win32":  # It deletes no file that anyone has open.
                        file.close()
                    lock.unlink()
                    stage.rmdir()


def _swap(stage: Path, files: Mapping[str, bytes]) -> None:
    journal = []
    for number, (name, data) in enumerate(files.items()):
        _store(stage / f"new{number}", data)
        target, old = stage.parent / name, stage / f"old{number}"
        if existed := os.path.lexists(target):
            try:
                os.link(target, old, follow_symlinks=False)
            except (OSError, NotImplementedError):  # Some file systems have no links.
                _store(old, target.read_bytes())
        journal.append((name, hashlib.sha256(data).hexdigest(), existed))
    _store(stage / "journal", json.dumps(journal).encode())
    try:
        for number, name in enumerate(files):
            (stage / f"new{number}").replace(stage.parent / name)
        (stage / "journal").unlink()
    except BaseException:
        try:
            _undo(stage)
        except OSError as error:
            raise LeafbarError(
                f"Cannot write to {stage.parent}: {error.strerror or error}. Some files are new "
                "and some old. The next run there puts the old ones back."
            ) from error
        raise


def _store(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _undo(stage: Path) -> list[str]:
    """Returns the names of the files taken back. One that has been changed since is left."""
    try:
        journal = json.loads((stage / "journal").read_bytes())
    except (FileNotFoundError, ValueError):  # No swap begins until the journal is whole.
        journal = []
    undone = []
    for number, (name, digest, existed) in enumerate(journal):
        target, old = stage.parent / Path(name).name, stage / f"old{number}"
        swapped = target.is_file() and not (stage / f"new{number}").exists()
        if swapped and hashlib.sha256(target.read_bytes()).hexdigest() == digest:
            if os.path.lexists(old):
                old.replace(target)
            elif not existed:
                target.unlink()
            undone.append(name)
    (stage / "journal").unlink(missing_ok=True)
    return undone


def _recover(stage: Path) -> None:
    left = {path.name for path in stage.iterdir()}
    if undone := _undo(stage):
        _log.warning(
            "warning: An earlier run was killed while it wrote to %s. These are now as they were "
            "before it: %s.",
            stage.parent,
            ", ".join(undone),
        )
    elif "journal" not in left and "new0" not in left and any("new" in name for name in left):
        # The first release kept no journal.
        _log.warning(
            "warning: An earlier run was killed while it wrote to %s, and may have left a mix of "
            "old and new files. Build its part again.",
            stage.parent,
        )
    _empty(stage)


def _empty(stage: Path) -> None:
    """In reverse, so that `new0` goes last and the rest never look like half a swap."""
    for path in sorted(stage.iterdir(), reverse=True):
        if path.name != "lock":
            path.unlink()
