import datetime
import math
import random
from fractions import Fraction

import pint
import pytest

from leafbar.design.spec.unit_names import _spellings
from leafbar.design.spec.units import (
    ANGLE,
    DENSITY,
    FORCE,
    FREQUENCY,
    LENGTH,
    MASS,
    RATIO,
    SHARE,
    STRESS,
    BadValueError,
    convert,
)
from leafbar.design.studies.prbm.request import RIGIDITY
from leafbar.design.studies.single_hinge.spec import LINE_LOAD, MOMENT
from support import spec

INCH, POUND, GRAVITY = 25.4, 0.45359237, 9.80665
LBF = POUND * GRAVITY
PSI = LBF / INCH**2
SIZES = {
    LENGTH: {
        "mm MM millimetres Millimeter": 1, "cm CM": 10, "m metre": 1000, "nm NM": 1e-6,
        "µm μm um UM micron microns": 1e-3, "in IN in. inch Inches ins \" ” '' \u2033": INCH,
        "mil mils thou": INCH / 1000, "ft feet": 12 * INCH, "µin": INCH / 1e6,
    },
    FORCE: {
        "N n newtons": 1, "mN": 1e-3, "kN KN": 1000, "daN": 10, "lbf LBF": LBF, "ozf": LBF / 16,
        "kgf kp": GRAVITY, "gf": GRAVITY / 1000, "kip": 1000 * LBF,
    },
    STRESS: {
        "MPa Mpa MPA mpa N/mm2 N/MM² MN/m^2": 1, "GPa Gpa": 1000, "Pa": 1e-6, "bar": 0.1,
        "psi PSI lbf/in^2": PSI, "ksi kpsi": 1e3 * PSI, "Msi Mpsi": 1e6 * PSI, "kgf/mm2": GRAVITY,
    },
    MASS: {
        "kg Kg KG kgs": 1, "g grams": 1e-3, "mg": 1e-6, "t tonne": 1000, "lb lbs lbm": POUND,
        "oz": POUND / 16,
    },
    DENSITY: {
        "g/cm3 g/cc g/ml kg/dm³ kg/l Mg/m^3 t/m3": 1000, "t/mm3 tonne/mm^3": 1e12,
        "lb/in3": POUND / 0.0254**3,
    },
    ANGLE: {
        "° º deg DEG degrees": 1, "rad radians": 180 / math.pi, "mrad": 0.18 / math.pi, "gon": 0.9,
        "arcmin": 1 / 60, "arcsec": 1 / 3600, "turn rev": 360,
    },
    FREQUENCY: {"Hz hz HZ s-1 s⁻¹": 1, "kHz KHz": 1000, "MHz": 1e6},
    SHARE: {"% percent": 0.01, "ppm": 1e-6},
    MOMENT: {
        "Nm NM N*m N·m N-m N.m": 1000, "Nmm mNm": 1, "Ncm": 10, "in-lbf lbf*in": LBF * INCH,
    },
    LINE_LOAD: {"N/m": 1e-3, "lbf/in": LBF / INCH},
    RIGIDITY: {"Nm² N*m^2": 1e6, "Nmm2": 1},
}  # fmt: skip


@pytest.mark.parametrize("dimension", SIZES, ids=lambda dimension: dimension.noun)
def test_units_have_their_defined_sizes(dimension):
    for units, size in SIZES[dimension].items():
        for unit in units.split():
            for gap in ("", " "):
                assert convert(f"2{gap}{unit}", dimension) == pytest.approx(2 * size), unit


@pytest.mark.parametrize(
    ("text", "dimension", "words"),
    [
        ("50 gr", MASS, "grams or grains"),
        ("2.7 GR/cm3", DENSITY, "grams or grains"),
        ("2.81e-9 ton/mm3", DENSITY, "metric, short or long"),
        ("1 tons", MASS, "metric, short or long"),
        ("1 tf", FORCE, "metric, short or long"),
        ("90 Grad", ANGLE, "degrees or gons"),
        ("500 mPa", STRESS, "Write MPa"),
        ("0.0001 Mm", LENGTH, "Write mm"),
        ("200 mHz", FREQUENCY, "MHz or Hz"),
        ("5 MN", FORCE, "mN or kN"),
        ("5 mn", FORCE, "mN or MN"),
        ("5 Mg", MASS, "mg or kg"),
        ("5 MG", MASS, "mg or Mg"),
        ("5 lb", FORCE, "write lbf"),
        ("5 kg", FORCE, "write kgf"),
        ("5 oz-in", MOMENT, "write ozf"),
        ("50 kg/mm2", STRESS, "write kgf"),
        ("3000 rpm", FREQUENCY, "rpm over 60"),
        ("300 rad/s", FREQUENCY, "over 2π"),
        ("5 mil", ANGLE, "not an angle"),
        ("5 N", MASS, "not a mass"),
        ("12 pt", LENGTH, "unknown unit"),
        ("3 links", LENGTH, "unknown unit"),
        ("5 Pas", STRESS, "unknown unit"),
        ("0.1 pi", SHARE, "unknown unit"),
        ("1/8", LENGTH, "Add its unit"),
        ("11/2 in", LENGTH, "like 1 1/2"),
        ("1.5/2 in", LENGTH, "unknown unit"),
        ("1/0 in", LENGTH, "unknown unit"),
        ("1-2 mm", LENGTH, "unknown unit"),
        ("5 ft 3 in", LENGTH, "unknown unit"),
        ("2³ mm", LENGTH, "unknown unit"),
        ("8-Jan", LENGTH, "is a date"),
        ("01. Aug", LENGTH, "is a date"),
        ("Jan-16", LENGTH, "is a date"),
        ("01/08 in", LENGTH, "is a date"),
        ("1/8/2025 in", LENGTH, "is a date"),
        (datetime.datetime(2025, 1, 8), LENGTH, "is a date"),
    ],
)
def test_what_reads_two_ways_is_refused_with_its_cause(text, dimension, words):
    with pytest.raises(BadValueError, match=words):
        convert(text, dimension)


def test_every_listed_name_is_pints_own():
    registry = pint.UnitRegistry()
    for spellings in _spellings().values():
        for name in spellings.values():
            assert registry.Quantity(1, name).to_root_units().magnitude > 0


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("1/8 in", 0.125), ('1/8"', 0.125), ("1 1/2 in", 1.5), ("1-1/2 in", 1.5), ("½ in", 0.5),
        ("1½ in", 1.5), ("1 ½in", 1.5), ("1-½ in", 1.5), ("1³\u2044₁₆ in", 1.1875),
        ("−¼ in", -0.25), ("3\u204416 inch", 0.1875), ("11/16 in", 0.6875), ("-1-1/2 in", -1.5),
    ],
)  # fmt: skip
def test_fractions_of_an_inch(text, inches):
    assert convert(text, LENGTH) == pytest.approx(inches * INCH)


def test_random_mixed_numbers():
    chance = random.Random(0)
    for _ in range(200):
        whole, part = chance.randint(1, 40), Fraction(chance.randint(1, 63), 64)
        text = f"{whole}{chance.choice(' -')}{part}{chance.choice((' in', 'in', chr(34)))}"
        assert convert(text, LENGTH) == pytest.approx(float(whole + part) * INCH), text


@pytest.mark.parametrize(
    ("text", "number"), [("10⁷", 1e7), ("5×10⁸", 5e8), ("2 x 10^6", 2e6), ("10⁻¹", 0.1)]
)
def test_a_raised_digit_is_a_power(text, number):
    assert convert(text, RATIO) == number


def test_a_spec_in_fractions():
    section = spec(section__depth="1/8 in", section__hinge_thickness='1/16"').section
    assert (section.depth, section.hinge_thickness) == (3.175, 1.5875)
