"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from leafbar.design.plane import Reals

MEMORY = 4
LONGEST_LEAP = 0.25


class Accelerator:
    """Extrapolates from the last few steps, and forgets them whenever the error grows."""

    def __init__(self) -> None:
        self._images: list[Reals] = []
        self._errors: list[Reals] = []

    def next(self, point: Reals, image: Reals) -> Reals:
        """The point to try, given that the plain iteration would go from `point` to `image`."""
        error = image - point
        if self._errors and np.linalg.norm(error) > np.linalg.norm(self._errors[-1]):
            self._images, self._errors = [], []
        self._images, self._errors = (
            [*self._images[-MEMORY:], image],
            [*self._errors[-MEMORY:], error],
        )
        if len(self._errors) == 1:
            return image
        mix = np.linalg.lstsq(np.diff(self._errors, axis=0).T, error, rcond=1e-4)[0]
        leap = -mix @ np.diff(self._images, axis=0)
        return np.asarray(image + leap / max(np.abs(leap).max() / LONGEST_LEAP, 1.0))
