"""A polygon's boundary as numbered points and segments, in units of its own extent."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

from leafbar.design.plane import Complexes, from_xy, to_xy

RESOLUTION = 1e-6
"""Points nearer than this are one. Delaunay's test squares distances, and fails soon after."""


@dataclass(frozen=True, eq=False)
class Boundary:
    """The material is to the left of each segment, a pair of indices into `points`."""

    points: Complexes
    segments: np.ndarray

    @classmethod
    def of(cls, polygon: Any) -> "Boundary":
        """With repeated points merged, and a point added where a hole touches another ring."""
        rings = [
            from_xy(shapely.get_coordinates(ring))
            for ring in shapely.get_rings(shapely.orient_polygons(polygon))
        ]
        ends = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]).ravel()
        first = np.arange(len(ends))
        pairs = cKDTree(to_xy(ends)).query_pairs(RESOLUTION, output_type="ndarray")
        np.minimum.at(first, pairs[:, 1], pairs[:, 0])
        while (first[first] != first).any():
            first = first[first]
        kept, numbers = np.unique(first, return_inverse=True)
        segments = numbers.reshape(-1, 2)
        return cls(ends[kept], segments[segments[:, 0] != segments[:, 1]])._noded()

    @property
    def starts(self) -> Complexes:
        return np.asarray(self.points[self.segments[:, 0]])

    @property
    def chords(self) -> Complexes:
        return np.asarray(self.points[self.segments[:, 1]] - self.starts)

    def marked(self, mark: complex, slack: float) -> "Boundary":
        """With a point at the nearest place to `mark`, unless there is one within `slack`."""
        starts, chords = self.starts, self.chords
        feet = starts + chords * ((mark - starts) / chords).real.clip(0, 1)
        row = np.abs(feet - mark).argmin(keepdims=True)
        if np.abs(self.points - feet[row]).min() < max(slack, RESOLUTION):
            return self
        return self.split(row, feet[row])

    def split(self, rows: np.ndarray, places: Complexes) -> "Boundary":
        added = len(self.points) + np.arange(len(rows))
        segments = np.concatenate([self.segments, np.stack([added, self.segments[rows, 1]], 1)])
        segments[rows, 1] = added
        return Boundary(np.concatenate([self.points, places]), segments)

    def _noded(self) -> "Boundary":
        """Led through each point that lies on a segment. A spike or crack of no width goes."""
        lines = shapely.linestrings(to_xy(self.points[self.segments]))
        points, rows = shapely.STRtree(lines).query(
            shapely.points(to_xy(self.points)), "dwithin", RESOLUTION / 2
        )
        along = ((self.points[points] - self.starts[rows]) / self.chords[rows]).real
        order = np.lexsort((along, rows))
        points, rows = points[order], rows[order]
        pairs = np.stack([points[:-1], points[1:]], axis=1)[rows[:-1] == rows[1:]]
        size = len(self.points)
        pairs = pairs[~np.isin(pairs @ [size, 1], pairs @ [1, size])]
        kept, numbers = np.unique(pairs.ravel(), return_inverse=True)
        return Boundary(self.points[kept], numbers.reshape(-1, 2))
