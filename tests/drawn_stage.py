"""A small drawn network, for tests to change."""

import tomllib

import leafbar

TEXT = """
[material]
name = "7075-T6"

[section]
depth = 10
hinge_thickness = 0.5

[load]
on = "Stage"
point = [30, 45]
travel = 1

[[bodies]]
name = "ground"
outline = [[0, -10], [60, -10], [60, 0], [0, 0]]

[[bodies]]
name = "Stage"
outline = [[0, 40], [60, 40], [60, 50], [0, 50]]

[[flexures]]
name = "Left-leaf"
between = ["ground", "Stage"]
start = [5, 0]
end = [5, 40]

[[flexures]]
name = "foot"
between = ["ground", "strut"]
at = [55, 5]
angle = 90

[[flexures]]
between = ["strut", "Stage"]
at = [55, 35]
angle = 90
thickness = 0.4
contour = "circular"

[[outputs]]
name = "tip"
on = "Stage"
point = [60, 50]

[[service_loads]]
on = "Stage"
point = [30, 50]
force = [0, -2]
"""


def tables(**more):
    """With more entries in its lists."""
    found = tomllib.loads(TEXT)
    return found | {key: found[key] + entries for key, entries in more.items()}


def network(changes=None, **more):
    return leafbar.read_spec(tables(**more), changes)


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]
