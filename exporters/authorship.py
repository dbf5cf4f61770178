"""Tell the files that leafbar wrote from a user's own, by their contents alone.

Most formats say who wrote them, and a program that saves one again says otherwise. Those that do
not, or that are meant to be edited as text, are sealed with a checksum.
"""

import hashlib
import io
import json
import re
import struct
import tomllib
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal

Kind = Literal["result", "verification", "hinge", "prbm", "sweep"]
_KEYS: dict[Kind, set[str]] = {
    "result": {"spec", "hinges", "stroke"},
    "verification": {"spec", "mesh_error"},
    "hinge": {"profile", "stations"},
    "prbm": {"gamma", "k_theta"},
    "sweep": {"spec", "columns", "cases"},
}
"""What each kind of JSON record has had in every release, besides its `format_version`."""

_LARGEST = 500_000_000
"""Bytes. No file of ours comes near it, so a larger one is not read."""

_PATTERNS = {
    ".step": rb"ISO-10303-21;\s+HEADER;.{0,9999}'Open CASCADE','leafbar',''\);",
    ".stl": rb"leafbar part, in mm ",
    ".dxf": rb"(?!.*\d @ (?!2000-01-01T00:00:00))(?=.*\$TDUPDATE\s+40\s+2451545\.0\s).*0\.0 @ 2000",
    ".svg": rb'<\?xml[^>]*>\s<svg [^>]*>\s<title>[^<]*</title>\s<g fill="none" stroke="#000"[^>]*>'
    rb"\s(<path [^>]*/>\s)+</g>\s</svg>\s\Z",
    ".pdf": rb"%PDF(?!.*\n%%EOF\s.*\n%%EOF).*/Creator \(leafbar\)",  # Notes add a second end.
    ".html": rb"<!doctype html>.* Made by leafbar [^<]*</p></html>\s*\Z",
    # A stroke's headings may hold the names of flexures and outputs, which are any text.
    # A coupon's table is ours only until a measurement is typed into it.
    ".csv": rb"leaf,load \(g\)(,[a-z ]+ \(mm\)){8}\n(\d,[-\d.e]+,,,(,[-\d.e]+){5}\n)+\Z|"
    rb"(travel_mm,force_N,prbm_force_N|path,time,leg|angle,mu,\w+_error)"
    rb'(,("([^"\n]|"")*"|[^,"\n]*_(mm|deg|MPa)|\w*)(?=[,\n]))++\n[-+\w.,\r\n]*\Z',
}

_SEAL = b"leafbar checksum"
_COMMENTS = {".inp": b"** ", ".toml": b"# "}
_PNG_HEAD = 33
"""The signature and the header chunk, which must come first."""

_UNSEALED_PICTURES = {
    ".stroke.png": (1530, 90),
    ".verify.png": (1300, 100),
    ".hinge.png": (1260, 90),
    ".pareto.png": (960, 120),
    "prbm.png": (1170, 90),
    "prbm-map.png": (990, 90),
    ".png": (1040, 130),
}
"""Width in pixels, and dots per inch, of the first release's pictures. It sealed nothing."""


def read_record(path: Path, kind: Kind) -> dict[str, Any] | None:
    """The JSON record of that kind in a file, if it holds one."""
    try:
        record = json.loads(_read(path))
    except (OSError, ValueError, RecursionError):
        return None
    known = isinstance(record, dict) and {"format_version", *_KEYS[kind]} <= record.keys()
    return record if known else None


def is_ours(path: Path, kind: Kind = "result") -> bool:
    """Whether leafbar wrote the file as it stands. A JSON file must be a record of this `kind`."""
    if path.suffix == ".json":
        return read_record(path, kind) is not None
    try:
        data = _read(path)
        if path.suffix in _PATTERNS:
            return bool(re.match(_PATTERNS[path.suffix], data.replace(b"\r\n", b"\n"), re.DOTALL))
        if path.suffix in _COMMENTS:
            data = data.replace(b"\r\n", b"\n")  # As git does on Windows.
        if _SEAL in data:
            return _seal_holds(path.suffix, data)
        return path.suffix in _TESTS and _TESTS[path.suffix](path, data)
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False


def sealed(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files, with a seal on each that needs and lacks one."""

    def seal(suffix: str, data: bytes) -> bytes:
        needed = suffix in (".png", *_COMMENTS) and not _seal_holds(suffix, data)
        return _with_seal(suffix, data) if needed else data

    return {name: seal(Path(name).suffix, data) for name, data in files.items()}


def _read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() and path.stat().st_size < _LARGEST else b""


def _with_seal(suffix: str, data: bytes) -> bytes:
    digest = hashlib.sha256(data).hexdigest()[:16].encode()
    if suffix in _COMMENTS:
        return _COMMENTS[suffix] + _SEAL + b" " + digest + b"\n" + data
    chunk = b"tEXt" + _SEAL + b"\0" + digest
    framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return data[:_PNG_HEAD] + framed + data[_PNG_HEAD:]


def _seal_holds(suffix: str, data: bytes) -> bool:
    start, length = 0 if suffix in _COMMENTS else _PNG_HEAD, len(_with_seal(suffix, b""))
    return data == _with_seal(suffix, data[:start] + data[start + length :])


def _package(_: Path, data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        members = {member.filename: member.date_time[0] for member in package.infolist()}
        with package.open("3D/3dmodel.model") as model:
            head = model.read(400)
    names = ("[Content_Types].xml", "_rels/.rels", "3D/3dmodel.model")
    return members == dict.fromkeys(names, 1980) and b'\n<resources><object id="1" ' in head


def _unsealed_picture(path: Path, data: bytes) -> bool:
    width, dpi = next(size for end, size in _UNSEALED_PICTURES.items() if path.name.endswith(end))
    marks = (
        b"IHDR" + struct.pack(">I", width),
        b"Software\0Matplotlib",
        b"pHYs" + struct.pack(">I", round(dpi / 0.0254)),
    )
    return all(mark in data[:200] for mark in marks)


def _unsealed_deck(_: Path, data: bytes) -> bool:
    return data.startswith(b"** leafbar part ") and data.count(b"*STEP") == 1


def _unsealed_spec(path: Path, data: bytes) -> bool:
    """It has no comments, and the numbers of the result beside it."""
    import tomli_w

    def agrees(stated: Any, built: Any) -> bool:
        if isinstance(stated, dict) and isinstance(built, dict):
            return all(agrees(value, built.get(key, value)) for key, value in stated.items())
        return isinstance(stated, str) or bool(stated == built)

    tables, result = tomllib.loads(data.decode()), read_record(path.with_suffix(".json"), "result")
    plain = tomli_w.dumps(tables).encode() == data and tables.get("name") == path.stem
    return plain and result is not None and agrees(tables, result["spec"])


_TESTS: dict[str, Callable[[Path, bytes], bool]] = {
    ".3mf": _package,
    ".png": _unsealed_picture,
    ".inp": _unsealed_deck,
    ".toml": _unsealed_spec,
}
