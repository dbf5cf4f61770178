"""The options of `leafbar prbm`, for its help. This imports nothing, so that the help is quick."""

PRBM_OPTIONS: dict[str, dict[str, tuple[str, str]]] = {
    "model and load case": {
        "model": ("NAME", "combined (default), end-force, end-moment, small-length or rod"),
        "angle": ("DEGREES", "of the loads from the beam: 0 pulls, 90 (default) is across it"),
        "mu": ("MU", "from 0, a distributed load alone, to 1 (default), an end force alone"),
        "moment_share": ("SHARE", "M / (|M| + F l + w l^2 / 2), from -1 to 1 (default 0)"),
        "distributed_angle": ("DEGREES", "of the distributed load, if not that of the force"),
        "up_to": ("DEGREES", "fit the rod model up to this link angle only"),
    },
    "solving: leave out the unknown. Values may have units": {
        "length": ("MM", "of the whole beam"),
        "deflection": ("MM", "of the tip, across the beam"),
        "force": ("N", "at the tip"),
        "distributed": ("N/MM", "force per length"),
        "moment": ("N*MM", "at the tip"),
        "rigidity": ("N*MM^2", "EI, where the beam is thinnest"),
        "modulus": ("MPA", "E, in place of --rigidity"),
        "second_moment": ("MM^4", "I, in place of --rigidity"),
    },
    "shape, for the small-length and rod models": {
        "flexure_length": ("MM", "the part at the root that bends; the rest is rigid"),
        "contour": ("NAME", "corner-filleted, sharp, circular, elliptical or power-function"),
        "thickness": ("MM", "of a contour, where it is thinnest"),
        "link_thickness": ("MM", "at a contour's ends (default: 8 thicknesses)"),
        "fillet_radius": ("MM", "of a corner-filleted contour (default: 1 thickness)"),
        "exponent": ("POWER", "of a power-function contour (default 4)"),
    },
}


def prbm_flag(name: str) -> str:
    return "--" + name.replace("_", "-")
