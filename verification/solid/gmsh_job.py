"""A program that meshes one plane surface: a job as JSON in, the mesh as numpy's .npz out.

gmsh keeps global state, resets signal handlers and can crash, so it never runs in its caller's
process. This file is run by its path, and imports nothing of leafbar's.
"""

import io
import json
import os
import sys
from functools import cache
from typing import Any

import numpy as np

NO_LIBRARY = 70
"""The exit status when gmsh cannot load a system library."""
_SIX_NODE_TRIANGLE = 9


def _mesh(gmsh: Any, job: dict[str, Any]) -> dict[str, Any]:
    """Sizes grow from each seed's at the rate `growth`, up to one."""
    x, y, sizes = np.array(job["seeds"]).reshape(-1, 3).T
    spots, growth = x + 1j * y, job["growth"]

    @cache
    def within_reach(column: int, row: int) -> tuple[Any, Any]:
        """The seeds that can set the size somewhere in a unit square."""
        distances = np.abs(spots - complex(column, row))
        reached = sizes + growth * distances
        near = reached <= reached.min() + growth * 2**0.5
        return spots[near], sizes[near]

    def size_at(_dim: int, _tag: int, x: float, y: float, _z: float, size: float) -> float:
        near, least = within_reach(round(x), round(y))
        return min(size, 1.0, float((least + growth * np.abs(near - complex(x, y))).min()))

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.model.geo.addPlaneSurface([_add_loop(gmsh.model.geo, loop) for loop in job["loops"]])
    gmsh.model.geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-4)  # The default takes minutes.
    gmsh.model.mesh.setSizeCallback(size_at)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    _, connections = gmsh.model.mesh.getElementsByType(_SIX_NODE_TRIANGLE)
    return {"tags": tags, "coordinates": coordinates, "connections": connections}


def _add_loop(geo: Any, loop: list[Any]) -> int:
    """Each edge is its start, and its centre if it is an arc."""
    starts = [geo.addPoint(*start, 0) for start, _ in loop]
    curves = [
        geo.addCircleArc(start, geo.addPoint(*center, 0), end)
        if center
        else geo.addLine(start, end)
        for (_, center), start, end in zip(loop, starts, starts[1:] + starts[:1], strict=True)
    ]
    return int(geo.addCurveLoop(curves))


def _main() -> None:
    reply = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that gmsh prints may get into the reply.
    try:
        import gmsh
    except OSError as error:
        print(error, file=sys.stderr)
        sys.exit(NO_LIBRARY)
    buffer = io.BytesIO()
    np.savez(buffer, **_mesh(gmsh, json.load(sys.stdin)))
    with reply:
        reply.write(buffer.getvalue())


if __name__ == "__main__":
    _main()
