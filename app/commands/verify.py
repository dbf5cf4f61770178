"""leafbar verify"""

import sys
import time
from argparse import Namespace

from leafbar.commands.common import spec_from
from leafbar.commands.delivery import deliver
from leafbar.design.errors import InfeasibleError
from leafbar.exporters.folder import file_stem, prepare
from leafbar.exporters.verification import picture, record
from leafbar.pipeline import build
from leafbar.stale import VERIFY_SUFFIXES
from leafbar.summary import table
from leafbar.verification.check import verify


def run(options: Namespace) -> None:
    spec, folder, started = spec_from(options), options.output, time.monotonic()
    names = [file_stem(spec.name) + suffix for suffix in VERIFY_SUFFIXES]
    prepare(folder, names, "verification")
    part = build(spec)
    check = verify(
        part, lambda stage: print(f"{time.monotonic() - started:5.1f} s  {stage}", file=sys.stderr)
    )
    files = dict(zip(names, (record(part, check), picture(part, check)), strict=True))

    design = part.design
    pairs = [("travel (mm)", design.load.travel, check.travel)]
    pairs += [
        (f"hinge {hinge.name} (MPa)", hinge.peak_stress, peak)
        for hinge, peak in zip(design.hinges, check.peak_stress, strict=True)
    ]
    rows = [
        (name, predicted, found, f"{found / predicted - 1:+.1%}")
        for name, predicted, found in pairs
    ]
    share = (
        f"{check.part_stress:.4g} MPa, {check.part_stress / design.allowable_stress:.0%} of "
        f"the allowable {design.allowable_stress:.4g}"
    )
    lines = (
        f"{part.name}, under {abs(complex(design.load.force)):.4g} N",
        *table(("", "predicted", "computed", "difference"), rows),
        f"  mesh error below {check.travel_error:.2%} in travel and {check.stress_error:.1%} "
        "in stress",
        f"  highest stress {share}",
    )
    warnings = []
    if any(hinge.contour == "sharp" for hinge in design.hinges):
        warnings.append("The stress at a sharp corner grows without limit as the mesh is refined.")
    deliver(folder, files, "verification", "\n".join(lines), warnings, spec=spec)
    if check.overstressed:
        raise InfeasibleError(
            f"The part is overstressed: it reaches {share} MPa. Reduce the load, or lengthen "
            "the hinges."
        )
