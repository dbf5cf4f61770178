"""Locks that keep threads and runs out of each other's way."""

import os
import sys
import threading
from typing import BinaryIO

LIBRARIES = threading.RLock()
"""Held while a file is rendered: ezdxf, matplotlib and the CAD kernel all keep global state."""

_FAR_BYTE = 2**31 - 2
"""Windows keeps readers out of a locked range too, so the range lies beyond the data."""


def try_lock(file: BinaryIO) -> bool:
    """Lock a file until it is closed or its process ends. False if another run holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(file.fileno(), _FAR_BYTE, os.SEEK_SET)
            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(file.fileno(), 0, os.SEEK_END)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # Some network file systems have no locks, and must still be usable.
        pass
    return True
