"""Run a checker on the source in the shape in which it installs.

The top-level folders install under one import name, which checkers cannot follow. This copies them
into that shape in a temporary folder.
"""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SETTINGS = ROOT / "pyproject.toml"


def run_on_source(*arguments: str) -> int:
    """Python's arguments. Prints the report with the checkout's paths, and returns its status."""
    folders = tomllib.loads(SETTINGS.read_text("utf-8"))["tool"]["setuptools"]["package-dir"]
    with tempfile.TemporaryDirectory() as tree:
        for package, folder in folders.items():
            shutil.copytree(ROOT / folder, Path(tree, *package.split(".")))
        run = subprocess.run([sys.executable, *arguments], cwd=tree, capture_output=True, text=True)
    report = run.stdout + run.stderr
    for package, folder in sorted(folders.items(), reverse=True):
        report = report.replace(f"{package.replace('.', '/')}/", f"{folder}/")
    print(report, end="")
    return run.returncode
