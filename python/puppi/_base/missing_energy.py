"""The result of `puppi.missing_energy`, of which Awkward's records are a kind too."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class MissingEnergy:
    """Minus the vector sum of the weighted transverse momenta, and their scalar sum `sum_et`.

    Each attribute has one number per event, in GeV or radians. For Awkward events, eager or lazy,
    this is an array of records with these fields, and with the vector library's methods.
    """

    px: Any
    py: Any
    pt: Any
    phi: Any
    sum_et: Any
