"""The result of `puppi.missing_energy`, of which Awkward's records are a kind too."""

from dataclasses import dataclass
from typing import Any

from puppi._base.errors import no_quality

QUALITY = ("cov_xx", "cov_xy", "cov_yy", "significance")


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

    def __getattr__(self, name: str) -> Any:
        if name in QUALITY:
            raise no_quality(name)
        return object.__getattribute__(self, name)


@dataclass(frozen=True, eq=False)
class MissingEnergyWithQuality(MissingEnergy):
    """From the learned weights: with the covariance in GeV^2 that pileup leaves in px and py.

    `significance` is the missing energy's chi2 under that covariance.
    """

    cov_xx: Any
    cov_xy: Any
    cov_yy: Any
    significance: Any
