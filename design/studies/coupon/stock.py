"""One modulus and one thickness offset for all the leaves, by weighted least squares.

Each leaf's bending gives its modulus times its thickness cubed, and calipers may give its
thickness. No two leaves come out with quite the same offset, and a few leaves cannot say how much
they scatter. So the fit is made for every likely scatter, and weighted by how well each explains
the leaves.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, ndtr

from leafbar.design.plane import Reals

CONFIDENCE = 0.95
# Standard deviations that no reading can show. They are ours.
SHARED_ERROR = 0.01
"""Of the modulus: the rod model's, and that of the weights and lengths."""
CALIPER_ERROR = 0.01
"""In mm, of each leaf's measured thickness."""
USUAL_SCATTER = 0.01
"""Of the offset between leaves, over the thinnest. It is taken as known to a factor of e."""
_SPREADS = np.linspace(-3, 3, 25)
_STEPS = 8
_FALSE_ALARM = 0.005
_DOUBTS = (1, 2, 4, 8, 16, 64)


@dataclass(frozen=True)
class Evidence:
    """From one leaf: the logarithm of its modulus if it is `assumed` thick, and that one's error.

    `measured` is its thickness by calipers, if it is known, with its standard error.
    """

    drawn: float
    assumed: float
    log_modulus: float
    error: float
    measured: float | None = None
    measured_error: float = 0.0


@dataclass(frozen=True, eq=False)
class Stock:
    """For each scatter: its weight, and the mean and covariance of (log modulus, offset).

    `doubt` is the factor by which the calipers must err more than usual, to agree with the bending.
    """

    scatters: Reals
    weights: Reals
    means: Reals
    covariances: Reals
    misfit: float
    doubt: float

    @property
    def log_modulus(self) -> float:
        return float(self.weights @ self.means[:, 0])

    @property
    def offset(self) -> float:
        return float(self.weights @ self.means[:, 1])

    @property
    def scatter(self) -> float:
        """The likely standard deviation of the offset between leaves, in mm."""
        return math.exp(self.weights @ np.log(self.scatters))

    def offset_at(self, log_modulus: float) -> float:
        """The offset that best goes with a modulus that is known from elsewhere."""
        variances, shifts = self.covariances[:, 0, 0], log_modulus - self.means[:, 0]
        weights = self.weights * np.exp(-(shifts**2) / variances / 2) / np.sqrt(variances)
        offsets = self.means[:, 1] + self.covariances[:, 0, 1] / variances * shifts
        return float(weights @ offsets / weights.sum())

    def margin(
        self, mix: tuple[float, float], confidence: float = CONFIDENCE, new_leaf: bool = False
    ) -> float:
        """Plus or minus, on a weighted sum of the two. A `new_leaf` adds its own scatter."""
        sums = np.array(mix)
        shifts = (self.means - self.weights @ self.means) @ sums
        own = new_leaf * (mix[1] * self.scatters) ** 2
        deviations = np.sqrt(self.covariances @ sums @ sums + own)
        if not deviations.all():
            return 0.0

        def surplus(margin: float) -> float:
            inside = ndtr((margin - shifts) / deviations) - ndtr((-margin - shifts) / deviations)
            return float(self.weights @ inside - confidence)

        return float(brentq(surplus, 0, float((np.abs(shifts) + 6 * deviations).max())))


def fit_stock(leaves: Sequence[Evidence], caliper_bias: float, held: float | None = None) -> Stock:
    """`caliper_bias` is the error that all thicknesses share. A `held` offset is not fitted."""
    gauged = sum(leaf.measured is not None for leaf in leaves)
    limit = chdtri(max(len(leaves) + gauged - 2, 1), _FALSE_ALARM)
    for doubt in _DOUBTS:
        stock = _fit(leaves, caliper_bias, held, doubt)
        if not gauged or stock.misfit <= limit:
            break
    return stock


def _fit(
    leaves: Sequence[Evidence], caliper_bias: float, held: float | None, doubt: float
) -> Stock:
    drawn, assumed, logs, errors = np.array(
        [(leaf.drawn, leaf.assumed, leaf.log_modulus, leaf.error) for leaf in leaves]
    ).T
    gauged = [index for index, leaf in enumerate(leaves) if leaf.measured]
    excess = np.array([(leaves[index].measured or 0.0) - drawn[index] for index in gauged])
    calipers = np.array([CALIPER_ERROR**2 + leaves[index].measured_error ** 2 for index in gauged])
    bent = np.append(np.ones(len(leaves)), np.zeros(len(gauged)))
    noise = (
        np.diag(np.append(errors**2, doubt**2 * calipers))
        + SHARED_ERROR**2 * np.outer(bent, bent)
        + (doubt * caliper_bias) ** 2 * np.outer(1 - bent, 1 - bent)
    )
    scatters = USUAL_SCATTER * drawn.min() * np.exp(_SPREADS)
    count, offset = 2 if held is None else 1, held or 0.0
    for _ in range(_STEPS):
        made = np.maximum(drawn + offset, drawn / 4)
        # How each observation moves with each leaf's own offset, and so with the common one.
        own = np.vstack([np.diag(3 / made), np.eye(len(leaves))[gauged]])
        design = np.column_stack([bent, own.sum(axis=1)])[:, :count]
        seen = np.append(logs - 3 * np.log(made / assumed), excess - offset)
        if held is not None:  # It is the leaves' mean offset, so they scatter only about that.
            own -= own.mean(axis=1, keepdims=True)
        covariance = noise + scatters[:, None, None] ** 2 * (own @ own.T)
        inverse = np.linalg.inv(covariance)
        spread = np.linalg.inv(design.T @ inverse @ design)
        found = spread @ design.T @ inverse @ seen
        misses = seen - found @ design.T
        misfit = np.einsum("si,sij,sj->s", misses, inverse, misses)
        cost = misfit + np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(spread)[1]
        weights = np.exp(((cost + _SPREADS**2).min() - cost - _SPREADS**2) / 2)
        means, covariances = np.zeros((len(scatters), 2)), np.zeros((len(scatters), 2, 2))
        means[:, :count], covariances[:, :count, :count] = found, spread
        means[:, 1] += offset
        weights /= weights.sum()
        stock = Stock(scatters, weights, means, covariances, float(weights @ misfit), doubt)
        offset = float(np.clip(stock.offset, -0.75 * drawn.min(), drawn.min()))
    return stock
