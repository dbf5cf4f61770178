"""A 3D input file for CalculiX or Abaqus: mesh, material, supports and the design loads."""

import json
import math
from collections.abc import Iterator

from leafbar.design.mechanics.network.gauges import Slot
from leafbar.design.model.design import Design
from leafbar.verification.part import Part
from leafbar.verification.solid.part_deck import PartDeck
from leafbar.verification.solid.part_mesh import mesh_part, solid_mesh
from leafbar.verification.solid.schedule import is_led, routes, telling_step


def render(part: Part) -> bytes:
    design = part.design
    last = len(design.stroke.advance) - 1
    route = routes(design, [telling_step(design), last])[0]
    deck = PartDeck(part, solid_mesh(part, mesh_part(part, 0.8), half=False))
    header = (f"leafbar part {json.dumps(part.name)[:200]}", *_notes(part), *_aims(design, route))
    lines = (*(f"** {line}" for line in header), *deck.cards(route))
    return ("\n".join(lines) + "\n").encode("ascii")


def _notes(part: Part) -> Iterator[str]:
    design, layout, drive = part.design, part.design.layout, part.design.layout.drive
    held = "Held at the bores MOUNT" if len(part.mounting_holes) > len(layout.pins) else "Pinned"
    yield (
        f"Units: mm, N, MPa, tonnes. {held} and {'turned' if drive.torque else 'pulled'} at the "
        f"{'bore' if part.load_hole else 'patch'} LOAD."
    )
    if layout.pins:
        yield "Equations hold the mean x and y of each pin's bore, which turns freely."
    if drive.reacts:
        yield "The opposite force acts on the patch REACT, and the travel is relative to it."
    if drive.torque or any(load.moment for load in layout.service_loads):
        yield "A moment is a couple of fixed forces, set square to its body's predicted rotation."
    if isinstance(drive.guide, Slot):
        yield "Only the last step has the slot's true joint: its far end is on the ground's pin."
        yield "The steps before lead that end along its predicted path."
    if drive.guide:
        yield "The two nodes DRIVE move the joint along x and y. The total RF on LOAD is its force."
    elif is_led(design):
        yield "A force would snap the part, so the node DRIVE moves it. RF on LOAD is the load."
    for number, output in enumerate(design.outputs, 1):
        yield f"OUTPUT{number} is round the output {json.dumps(output.name)[:200]}."


def _aims(design: Design, route: list[int]) -> Iterator[str]:
    stroke, drive, step = design.stroke, design.layout.drive, telling_step(design)
    reach = (
        f"{math.degrees(stroke.advance[-1]):.5g} degrees"
        if drive.torque
        else f"{design.load.travel:.5g} mm along the {'guide' if drive.guide else 'force'}"
    )
    yield f"Predicted: {reach}, and {stroke.hinge_stress[-1].max():.4g} MPa."
    if is_led(design) and step in route:
        yield (
            f"The drive's load is largest in step {route.index(step) + 1}, at "
            f"{stroke.effort[step]:.4g} {'N mm' if drive.torque else 'N'}."
        )
