"""Howell's links for an end force, an end moment and a small-length flexural pivot.

The end-force polynomials and load limits are as appendix B of Logan's dissertation quotes them.
Whatever is not a constant here is measured on the rod's path, for Howell's gamma and KΘ.
"""

import math

import numpy as np

from leafbar.design.studies.prbm.link import Case, Link
from leafbar.design.studies.prbm.rod_fit import load_limit, path_limit, tip_slope
from leafbar.design.studies.prbm.rod_path import rod_path

ANGLES = (11.3, 174.3)
"""In degrees: an axial force from 5 times the transverse in tension to 10 in compression."""
LONGEST_PIVOT = 0.1
"""A flexure is small if it is no longer than this, over the rigid part."""

_LOAD_LIMITS = {
    11.3: 7.9, 14.0: 9.8, 18.4: 12.9, 26.6: 18.6, 33.7: 23.6, 45.0: 31.5, 63.4: 44.4, 90.0: 58.5,
    116.6: 64.1, 135.0: 67.5, 146.3: 65.8, 153.4: 69.0, 161.6: 64.6, 166.0: 66.4, 168.7: 67.5,
    172.4: 69.0, 174.3: 69.7,
}  # fmt: skip


def end_force(case: Case) -> Link:
    axial = -1 / math.tan(case.angle)
    if axial > 0.5:
        gamma = 0.841655 - 0.0067807 * axial + 0.000438 * axial**2
    elif axial > -1.8316:
        gamma = 0.852144 - 0.0182867 * axial
    else:
        gamma = 0.912364 + 0.0145928 * axial
    stiffness: tuple[float, ...]
    if axial > -1:
        stiffness = (0.584525e-4, -0.142039e-2, 0.126749e-1, -0.509896e-1, 2.654855)
    elif axial > -2.5:
        stiffness = (-0.113063, -0.891906, -2.649437, -3.738166, -2.616021, 1.967647)
    else:
        stiffness = (0.003169, 0.121290, 3.024112)
    path = rod_path(case)
    # The polynomials miss the best gamma a little, so the path may graze its tolerance early on.
    theta_max = path_limit(path, gamma, last=True)
    limit = np.interp(math.degrees(case.angle), list(_LOAD_LIMITS), list(_LOAD_LIMITS.values()))
    return Link(
        gamma=gamma,
        k_theta=float(np.polyval(stiffness, axial)),
        c_theta=tip_slope(path, gamma, theta_max),
        theta_max=theta_max,
        theta_max_load=math.radians(limit),
    )


def end_moment(case: Case) -> Link:
    gamma, c_theta = 0.7346, 1.5164
    theta_max = path_limit(rod_path(case), gamma)
    # The tip turns by Ml/EI exactly, so the spring's rate is cθ·EI/l.
    return Link(
        gamma=gamma,
        k_theta=c_theta / gamma,
        c_theta=c_theta,
        theta_max=theta_max,
        theta_max_load=theta_max,
    )


def small_length(case: Case) -> Link:
    """The pivot is at the flexure's middle, and the spring's rate is EI over its length."""
    gamma, path = 1 - case.flexible / 2, rod_path(case)
    k_theta, arm = 1 / (gamma * case.flexible), gamma / 2
    return Link(
        gamma=gamma,
        k_theta=k_theta,
        c_theta=1.0,
        theta_max=path_limit(path, gamma),
        theta_max_load=load_limit(path, gamma, k_theta, arm),
        load_arm=arm,
    )
