"""The one table of published methods and settings, against which every score is taken."""

from collections.abc import Sequence

from puppi.study._measure.methods import CHS, Method, Puppi
from puppi.study._measure.subtraction import ConstituentSubtraction, SoftKiller

# A fixed list, so that a new preset does not move the score.
_PRESETS = ("paper", "cms_run3", "cms_phase2", "delphes_phase2")
PILEUP_FACTORS = (0.3, 0.7, 1.5)
_SOFT_KILLER_EDGES = (0, 1.5, 2.5, 3, 5)
_SOFT_KILLER_PATCHES = [(size,) * 4 for size in (0.3, 0.4, 0.5, 0.6, 0.7, 0.8)]


def rivals(
    tracker_edge: float, names: Sequence[str] = _PRESETS, factors: Sequence[float] = PILEUP_FACTORS
) -> dict[str, Method]:
    one_pass = ConstituentSubtraction((0.25,))
    methods = [
        *(Puppi(name, factor) for name in names for factor in factors),
        CHS,
        *(
            SoftKiller(_SOFT_KILLER_EDGES, sizes, zeroing_within, after)
            for zeroing_within, after in ((0, CHS), (tracker_edge, CHS), (0, one_pass))
            for sizes in _SOFT_KILLER_PATCHES
        ),
        one_pass,
        ConstituentSubtraction((0.1, 0.15)),
        ConstituentSubtraction((0.2, 0.1), alpha=1),
    ]
    return {str(method.label): method for method in methods}
