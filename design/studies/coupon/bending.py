"""Each leaf's modulus from its own readings, at an assumed thickness, and the readings' faults."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import stdtrit

from leafbar.design.errors import SpecError
from leafbar.design.library.materials import Material
from leafbar.design.mechanics.rod.solver import PathLostError
from leafbar.design.plane import Reals
from leafbar.design.studies.coupon.leaf import GRAM, Leaf, drops
from leafbar.design.studies.coupon.measurements import Reading, Specimen

USUAL_ERROR = 0.1
"""Of a reading by eye, in mm (ours). It counts as one residual among the real ones."""
WIDEST = 8.0
"""A leaf that is stiffer or softer than expected by this factor has a wrong unit or size."""
_FOLDED = 30.0
"""FL²/EI at which a leaf hangs nearly straight down."""
_FALSE_ALARM = 0.005
"""The chance that sound readings are taken for faulty ones, by each test."""
_POOR = 0.02
"""Of a leaf's whole drop. A smaller fault is not worth a warning."""
_WILD, _SUSPECTS, _LEAST_KEPT = 5, 4, 0.75
"""A wild leaf's scatter over a sound one's; readings tried per leaf; the share that must stay."""
_TRIALS = 801


@dataclass(frozen=True, eq=False)
class Bending:
    """The fit of one leaf. `slopes` are of each reading with the modulus's logarithm."""

    specimen: Specimen
    leaf: Leaf
    readings: tuple[Reading, ...]
    curve: CubicSpline
    """From the logarithm of the modulus to each of the specimen's readings, less their datum."""
    log_modulus: float
    residuals: Reals
    slopes: Reals
    has_datum: bool

    @property
    def freedom(self) -> int:
        return len(self.readings) - 1 - self.has_datum

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def scatter(self) -> float:
        return math.sqrt(self.squares / max(self.freedom, 1))

    @property
    def span(self) -> float:
        return float(np.ptp([reading.value for reading in self.readings]))


def reading_error(fits: Sequence[Bending]) -> tuple[float, int]:
    """Its standard deviation in mm, over all the leaves, and the degrees of freedom of that."""
    freedom = 1 + sum(fit.freedom for fit in fits)
    squares = USUAL_ERROR**2 + sum(fit.squares for fit in fits)
    return math.sqrt(squares / freedom), freedom


def fit_leaves(
    specimens: Sequence[Specimen], material: Material
) -> tuple[list[Bending], list[str]]:
    """At their drawn thickness, without the readings that stand out, and a warning for each."""
    fits = [_first_fit(specimen, material) for specimen in specimens]
    while found := _outlier(fits):
        fits[found[0]] = found[1]
    for fit in fits:
        if not fit.curve.x[0] < fit.log_modulus < fit.curve.x[-1]:
            way = "further" if fit.log_modulus < math.log(material.youngs_modulus) else "less"
            raise SpecError(
                f"row {fit.specimen.row}: leaf {fit.specimen.name} bends far {way} than it would "
                f"with the spec's modulus of {material.youngs_modulus:g} MPa. Check the units of "
                "its loads and readings, its sizes, and the spec's material."
            )
    return fits, [
        _left_out(fit, reading)
        for fit in fits
        for reading in fit.specimen.readings
        if reading not in fit.readings
    ]


def refit(fit: Bending, leaf: Leaf, material: Material) -> Bending:
    """For a leaf of slightly other sizes."""
    guess = fit.log_modulus + math.log(fit.leaf.second_moment / leaf.second_moment)
    curve = _curve(fit.specimen, leaf, material, guess + np.linspace(-0.3, 0.3, 4))
    return _fit(fit.specimen, leaf, fit.readings, curve)


def faults(fits: Sequence[Bending], material: Material) -> Iterator[str]:
    """Signs of slip, yield or creep."""
    for fit in fits:
        name, heaviest = fit.specimen.name, max(fit.readings, key=lambda reading: reading.load)
        if fit.scatter > max(3 * USUAL_ERROR, _POOR * fit.span):
            yield (
                f"Leaf {name} fits poorly: its readings are {fit.scatter:.2g} mm from the best "
                "curve. It may have slipped in the clamp, yielded or crept. Measure it again, "
                "with lighter weights."
            )
        if (stress := fit.leaf.stress(material, heaviest.load)) > material.yield_strength:
            yield (
                f"The load in row {heaviest.row} puts about {stress:.3g} MPa on leaf {name}, above "
                "yield, which makes the modulus too low. Use a new leaf and lighter weights."
            )
        unloaded = [reading for reading in fit.specimen.readings if not reading.load]
        change = abs(unloaded[-1].value - unloaded[0].value) if unloaded else 0.0
        if change > max(5 * USUAL_ERROR, _POOR * fit.span):
            yield (
                f"With no load, leaf {name} reads {change:.2g} mm apart in rows {unloaded[0].row} "
                f"and {unloaded[-1].row}. Unless that is a typing slip, it has moved in the clamp, "
                "yielded or crept, which makes the modulus too low."
            )


def _first_fit(specimen: Specimen, material: Material) -> Bending:
    leaf, readings = specimen.leaf, specimen.readings
    if specimen.widths:
        leaf = replace(leaf, width=float(np.median(specimen.widths)))
    loads = {reading.load for reading in readings} | (set() if specimen.gaps else {0.0})
    if len(loads) < 2:
        raise SpecError(
            f"row {readings[0].row}: leaf {specimen.name} is read under only one load. Add a "
            "reading with no weight, and some with others."
        )
    heaviest = max(readings, key=lambda reading: reading.load)
    folded = SpecError(
        f"row {heaviest.row}: a load of {heaviest.load:.4g} N, or {heaviest.load / GRAM:.4g} g, "
        f"would fold leaf {specimen.name} over. Check its unit, and the leaf's sizes."
    )
    force = heaviest.load + leaf.own_weights(material)[0] * leaf.length / 3
    if force * leaf.reach**2 > _FOLDED * material.youngs_modulus * leaf.second_moment:
        raise folded
    knots = math.log(material.youngs_modulus) + math.log(WIDEST) * np.linspace(-1, 1, 13)
    try:
        return _fit(specimen, leaf, tuple(readings), _curve(specimen, leaf, material, knots))
    except PathLostError:
        raise folded from None


def _curve(specimen: Specimen, leaf: Leaf, material: Material, knots: Reals) -> CubicSpline:
    """A deflection is from the unloaded leaf, unless the table gives one for no load."""
    loads, values = np.array([(each.load, each.value) for each in specimen.readings]).T
    distinct, places = np.unique(np.append(0.0, loads), return_inverse=True)
    found = _drops(leaf, material, tuple(distinct.tolist()), tuple(knots.tolist()))[:, places]
    from_level = specimen.gaps or values[loads == 0].any()
    # Readings may fall as the load grows. Ranks keep one wild reading from deciding that.
    trend = np.sign(loads[:, None] - loads) * np.sign(values[:, None] - values)
    sense = np.sign(trend.sum() or values.sum() or 1)
    return CubicSpline(knots, sense * (found[:, 1:] - (0 if from_level else found[:, :1])))


@lru_cache(maxsize=16)  # Copies of one coupon share their first curve.
def _drops(
    leaf: Leaf, material: Material, loads: tuple[float, ...], knots: tuple[float, ...]
) -> Reals:
    return drops(leaf, material, np.array(loads), np.exp(knots))


def _fit(
    specimen: Specimen, leaf: Leaf, readings: tuple[Reading, ...], curve: CubicSpline
) -> Bending:
    kept = set(readings)
    columns = [index for index, each in enumerate(specimen.readings) if each in kept]
    values = np.array([reading.value for reading in readings])

    def solved(has_datum: bool) -> Bending:
        def centred(rows: Reals) -> Reals:
            return np.asarray(rows - has_datum * rows.mean(axis=-1, keepdims=True))

        trials = curve.x[[0, -1]]
        for _ in range(2):
            trials = np.linspace(trials[0], trials[-1], _TRIALS)
            misses = centred(values - curve(trials)[:, columns])
            best = int(np.argmin((misses**2).sum(axis=1)))
            found, trials = float(trials[best]), trials[max(best - 1, 0) : best + 2]
        slopes = centred(curve(found, 1)[columns])
        return Bending(specimen, leaf, readings, curve, found, misses[best], slopes, has_datum)

    if specimen.gaps:
        return solved(True)
    plain = solved(False)
    if len(readings) < 3 or not any(each.value for each in readings if not each.load):
        return plain
    # A deflection under no load is the leaf's sag, unless only a datum of its own explains it.
    free = solved(True)
    error, freedom = reading_error([free])
    gain = plain.squares - free.squares
    return free if gain > (stdtrit(freedom, 1 - _FALSE_ALARM / 2) * error) ** 2 else plain


def _outlier(fits: Sequence[Bending]) -> tuple[int, Bending] | None:
    """The leaf with the reading that stands out most, if one does, and its fit without that."""
    count, worst, found = sum(len(fit.readings) for fit in fits), 1.0, None
    for index, fit in enumerate(fits):
        if fit.freedom < 2 or len(fit.readings) <= _LEAST_KEPT * len(fit.specimen.readings):
            continue
        for place in np.argsort(-np.abs(fit.residuals))[:_SUSPECTS].tolist():
            rest = fit.readings[:place] + fit.readings[place + 1 :]
            if len({reading.load for reading in rest}) < 2:
                continue
            without = _fit(fit.specimen, fit.leaf, rest, fit.curve)
            # A wild reading of another leaf must not hide this one, so such a leaf is not pooled.
            wild = _WILD * max(without.scatter, USUAL_ERROR)
            others = [other for other in fits if other is not fit and other.scatter <= wild]
            error, freedom = reading_error([without, *others])
            limit = max(stdtrit(freedom, 1 - _FALSE_ALARM / 2 / count) * error, 3 * USUAL_ERROR)
            excess = (fit.squares - without.squares) / limit**2
            if excess > worst:
                worst, found = excess, (index, without)
    return found


def _left_out(fit: Bending, reading: Reading) -> str:
    every = fit.specimen.readings
    curve = fit.curve(fit.log_modulus)
    datum = fit.readings[0].value - fit.residuals[0] - curve[every.index(fit.readings[0])]
    return (
        f"Row {reading.row} is left out: it reads {reading.value:g} mm, where the other readings "
        f"of leaf {fit.specimen.name} give {datum + curve[every.index(reading)]:z.2f}. Check it."
    )
