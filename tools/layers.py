"""Check the order of imports that pyproject.toml lays down.

python tools/layers.py
"""

import sys

from source_tree import SETTINGS, run_on_source

if __name__ == "__main__":
    linter = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    sys.exit(run_on_source("-c", linter, "--no-cache", str(SETTINGS)))
