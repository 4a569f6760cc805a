"""The one table of published methods and settings, against which every score is taken."""

from puppi import presets
from puppi._truth import Batch
from puppi.study._measure.methods import CHS, Method, Puppi
from puppi.study._measure.subtraction import AreaSubtraction, ConstituentSubtraction, SoftKiller

_PILEUP_FACTORS = (0.3, 0.7, 1, 1.5, 2.5)
_SOFT_KILLER_EDGES = (0, 1.5, 2.5, 3, 5)
_SOFT_KILLER_PATCHES = [(size,) * 4 for size in (0.3, 0.4, 0.5, 0.6, 0.7, 0.8)]


def rivals(events: Batch) -> dict[str, Method]:
    """For the detector of these events. Of presets with the same settings, the first stands."""
    configs = [presets.by_name(name) for name in presets.NAMES]
    names = [presets.NAMES[i] for i, config in enumerate(configs) if config not in configs[:i]]
    one_pass = ConstituentSubtraction((0.25,))
    methods = [
        *(Puppi(name, factor) for name in names for factor in _PILEUP_FACTORS),
        CHS,
        AreaSubtraction(after_chs=True, patch_size=0.55, max_abs_eta=events.outer_edge),
        *(
            SoftKiller(_SOFT_KILLER_EDGES, sizes, zeroing_within, after)
            for zeroing_within, after in ((0, CHS), (events.tracker_edge, CHS), (0, one_pass))
            for sizes in _SOFT_KILLER_PATCHES
        ),
        one_pass,
        ConstituentSubtraction((0.1, 0.15)),
        ConstituentSubtraction((0.2, 0.1), alpha=1),
    ]
    return {str(method.label): method for method in methods}
