"""The integer codes that arrays hold. Their names and values are C++'s."""

from enum import EnumType, IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from puppi import _core


class _CodeType(EnumType):
    if TYPE_CHECKING:

        def __getattr__(cls, name: str) -> Any: ...


class _Code(IntEnum, metaclass=_CodeType):
    @property
    def dtype(self) -> np.dtype[np.int8]:
        """That of the arrays. Without it, Awkward cannot compare an array with an IntEnum."""
        return np.dtype(np.int8)


class Origin(_Code):
    """What the tracker knows about a particle's collision. It always wins over the PDG id.

    0 is ``unknown``: a neutral, a calorimeter cell or anything beyond the tracker. 1 is ``leading``
    and 2 ``pileup``, for tracks. 3 is ``spectator``: kept whole and left out of every sum.
    """

    vars().update(_core.origins)


class Reason(_Code):
    """What settled a particle's weight, such as ``below_pt_cut``; ``list(Reason)`` gives all."""

    vars().update(_core.reasons)


class CalibrationStatus(_Code):
    """Whether a region's sample was ``calibrated``, and else which rule stood in."""

    vars().update(_core.calibration_statuses)
