"""The web application. Requests carry a spec's values, never a path, and nothing is stored."""

import io
import json
import re
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, get_args

from flask import Flask, Response, abort, jsonify, request, send_file
from werkzeug.exceptions import HTTPException

from leafbar.design.errors import LeafbarError, SpecError
from leafbar.design.library.materials import library
from leafbar.design.library.process import processes
from leafbar.design.mechanics.flexure.profile import CONTOURS
from leafbar.design.spec import source
from leafbar.design.spec.keys import KEYS, LISTS
from leafbar.design.spec.linkage import LINKS
from leafbar.design.spec.model import Method
from leafbar.design.spec.reader import from_entries
from leafbar.design.spec.readers import read_values, safe_stem
from leafbar.exporters.formats import FORMATS
from leafbar.exporters.spec_file import as_toml
from leafbar.output import render
from leafbar.pipeline import build, checked
from leafbar.web.view import describe, silhouette

LARGEST_REQUEST = 200_000
MOST_WAITING = 4
_POLICY = (
    "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; "
    "form-action 'none'"
)
_TYPES = {".js": "text/javascript", ".css": "text/css"}
"""Windows may guess text/plain from its registry, which `nosniff` would then block."""


class _Desk:
    """One job runs at a time, and only a few may wait for it."""

    def __init__(self) -> None:
        self._running, self._places = threading.Lock(), threading.BoundedSemaphore(1 + MOST_WAITING)

    @contextmanager
    def turn(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            abort(429, "leafbar is busy. Try again in a moment.")
        try:
            with self._running:
                yield
        finally:
            self._places.release()


def create_app(port: int) -> Flask:
    app, desk = Flask(__name__), _Desk()
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    app.json.sort_keys = False  # type: ignore[attr-defined]
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    @app.before_request
    def refuse_strangers() -> None:
        host = request.headers.get("Host", "").lower()
        if host not in hosts or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "This page answers only itself, on this computer.")
        if request.path.startswith("/api/") and request.headers.get("Sec-Fetch-Site") in (
            "cross-site",
            "same-site",
        ):
            abort(403, "This page answers only itself, on this computer.")

    @app.after_request
    def guard(response: Response) -> Response:
        response.headers.update(
            {
                "Content-Security-Policy": _POLICY,
                "X-Content-Type-Options": "nosniff",
                "Cache-Control": "no-store",
            }
        )
        if response.status_code < 400 and (kind := _TYPES.get(Path(request.path).suffix)):
            response.mimetype = kind
        return response

    @app.errorhandler(LeafbarError)
    def explain(error: LeafbarError) -> tuple[Response, int]:
        named = [key for key in re.findall(r"[a-z_]+\.[a-z_]+", str(error)) if key in KEYS]
        return jsonify(message=str(error), key=getattr(error, "key", None), named=named), 422

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> tuple[Response, int]:
        return jsonify(message=error.description, key=None, named=[]), error.code or 500

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/api/catalog")
    def catalog() -> Response:
        choices = {
            "material.name": list(library()),
            "process.name": list(processes()),
            "section.contour": CONTOURS,
            "design.method": get_args(Method),
            "load.on": sorted(LINKS),
        }
        formats = {name: entry.suffix for name, entry in FORMATS.items()}
        return jsonify(
            samples=_samples(), choices=choices, keys=list(KEYS), lists=list(LISTS), formats=formats
        )

    @app.get("/api/thumbnail/<name>")
    def thumbnail(name: str) -> Response:
        if name not in _samples():
            abort(404)
        with desk.turn():
            return jsonify(_thumbnail(name))

    @app.post("/api/open")
    def open_spec() -> Response:
        """The body is the file itself. Values that are not valid come back for the user to mend."""
        entries = source.parse(request.get_data(), Path("The file"))
        return Response(
            json.dumps(json.loads(json.dumps(entries, default=str), parse_constant=str)),
            mimetype="application/json",
        )

    @app.post("/api/design")
    def design() -> Response:
        spec, full = from_entries(_entries()), request.args.get("full") == "1"
        with desk.turn():
            return jsonify(describe((build if full else checked)(spec), full))

    @app.post("/api/download/<name>")
    def download(name: str) -> Response:
        entries = _entries()
        spec = from_entries(entries)
        stem = safe_stem(spec.name)
        if name == "toml":
            stated = read_values(entries, KEYS) | {"name": spec.name}
            return _attachment({f"{stem}.toml": as_toml(stated)}, stem)
        with desk.turn():
            files = render(build(spec), [name], stem)
        if name not in ("json", "default"):
            del files[f"{stem}.json"]
        return _attachment(files, stem)

    return app


def _entries() -> dict[str, Any]:
    if request.mimetype != "application/json":
        abort(415, "Send the spec's values as JSON.")
    if not request.get_data().lstrip().startswith(b"{"):
        raise SpecError("The request must be a JSON object of the spec's values.")
    return source.parse(request.get_data(), Path("The request"))


def _attachment(files: dict[str, bytes], stem: str) -> Response:
    """Several files come as one archive."""
    if len(files) == 1:
        ((name, data),) = files.items()
        buffer = io.BytesIO(data)
    else:
        name, buffer = f"{stem}.zip", io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, data in files.items():
                archive.writestr(member, data)
        buffer.seek(0)
    return send_file(buffer, "application/octet-stream", as_attachment=True, download_name=name)


@cache
def _samples() -> dict[str, dict[str, Any]]:
    samples = {}
    for file in sorted(resources.files("leafbar.samples").iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            name, data = file.name.removesuffix(".toml"), file.read_bytes()
            about = data.decode().splitlines()[0].lstrip("# ")
            samples[name] = {
                "about": about,
                "entries": {"name": name} | source.parse(data, Path(file.name)),
            }
    return samples


@cache
def _thumbnail(name: str) -> dict[str, Any]:
    return silhouette(checked(from_entries(_samples()[name]["entries"])))
