"""Files that the release wrote are known as leafbar's own, and so may be written over."""

import zipfile
from pathlib import Path

from leafbar.exporters.authorship import is_ours

KINDS = {"prbm.json": "prbm", "watt.verify.json": "verification"}


def test_every_format_of_the_release_is_known(tmp_path):
    with zipfile.ZipFile(Path(__file__).parent / "data/outputs.zip") as archive:
        archive.extractall(tmp_path)
    paths = list(tmp_path.iterdir())
    assert len({path.suffix for path in paths}) == 12
    assert [path.name for path in paths if not is_ours(path, KINDS.get(path.name, "result"))] == []

    spec = tmp_path / "roberts.optimised.toml"
    spec.write_text(spec.read_text().replace("travel = 5", "travel = 4"))
    assert not is_ours(spec)
