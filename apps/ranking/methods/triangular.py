"""The chance that each of many independent triangular variables turns out the largest."""

import numpy as np

from apps.ranking.methods.method import Numbers

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PANELS = np.linspace(0, 1, 17)
# Where the chance that all lie lower is below e^-45, nothing more is added to any integral.
_NEGLIGIBLE = -45.0
_LADDER = 0.5 ** (np.arange(40, 0, -1) / 2)
_CELLS_AT_ONCE = 200_000


def _below(depths: Numbers, modes: Numbers, width: float) -> tuple[Numbers, Numbers]:
    """log F and f / F, by depth and mode. A depth is counted down from the upper end, which keeps its digits."""
    depth, x = depths[:, None], width - depths[:, None]
    falling = depth <= width - modes
    above = np.where(falling, depth**2 / (width * (width - modes)), 0)
    log_cdf = np.where(falling, np.log1p(-above), 2 * np.log(x) - np.log(width * modes))
    return log_cdf, np.where(falling, 2 * above / (depth * (1 - above)), 2 / x)


def chance_of_largest(values: Numbers, width: float) -> Numbers:
    """Each value is the mode of a triangular distribution from 0 to `width`.

    The integral of f/F × ΠF, by Gauss-Legendre on panels that end at the modes, where it has kinks. The panels cover
    just the depth at which ΠF dies out: with many rows, that is a sliver.
    """
    if len(values) == 1:
        return np.ones(1)
    modes, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    dead = _below(width * _LADDER, modes, width)[0] @ counts < _NEGLIGIBLE
    reach = width * _LADDER[dead.argmax()] if dead.any() else width
    edges = np.union1d(reach * _PANELS, width - modes[width - modes < reach])
    halves = np.diff(edges)[:, None] / 2
    depths, weights = (edges[:-1, None] + halves * (_NODES + 1)).ravel(), (halves * _WEIGHTS).ravel()
    chances, step = np.zeros(len(modes)), max(1, _CELLS_AT_ONCE // len(modes))
    for start in range(0, len(depths), step):
        log_cdf, hazard = _below(depths[start : start + step], modes, width)
        chances += (weights[start : start + step] * np.exp(log_cdf @ counts)) @ hazard
    return chances[places]
