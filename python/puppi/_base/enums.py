"""The integer codes that arrays hold."""

from enum import IntEnum

import numpy as np


class _Code(IntEnum):
    @property
    def dtype(self) -> np.dtype[np.int8]:
        """That of the arrays. Without it, Awkward cannot compare an array with an IntEnum."""
        return np.dtype(np.int8)


class Origin(_Code):
    """What the tracker knows about a particle's collision. It always wins over the PDG id."""

    unknown = 0
    """Neutral, calorimeter cell or beyond the tracker: its weight is computed."""
    leading = 1
    """Track from the leading vertex: weight 1."""
    pileup = 2
    """Track from a pileup vertex: weight 0."""
    spectator = 3
    """Kept whole and left out of every sum, such as an isolated lepton."""


class Reason(_Code):
    """What settled a particle's weight, before `Config.keep_or_drop` and `Config.invert`."""

    weighted = 0
    leading_track = 1
    pileup_track = 2
    spectator = 3
    empty_cone = 4
    below_median = 5
    below_min_weight = 6
    below_pt_cut = 7
    protected_hard = 8
    outside_regions = 9
    track_not_output = 10
    zero_pt = 11
    bad_particle = 12


class CalibrationStatus(_Code):
    """Whether a region's sample gave a median and a sigma, and else which rule stood in."""

    calibrated = 0
    zero_width = 1
    """Nothing lies below the median: w = 1 above it, else 0."""
    all_cones_empty = 2
    """No particle of the sample has a neighbour: w = 1 for those that do."""
    no_sample = 3
    """The sample is empty: w = 1."""
    not_needed = 4
    """Skipped. `explain` never does that."""
