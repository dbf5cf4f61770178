"""Run strict mypy on the source.

python tools/typecheck.py
"""

import sys

from source_tree import ROOT, SETTINGS, run_on_source

if __name__ == "__main__":
    options = f"--config-file={SETTINGS}", f"--cache-dir={ROOT / '.mypy_cache'}"
    sys.exit(run_on_source("-m", "mypy", *options, "-p", "leafbar"))
