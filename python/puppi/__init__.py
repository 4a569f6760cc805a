"""Pileup per particle identification (arXiv:1407.6013) for NumPy, Awkward and Dask.

`weights` gives each particle a weight from 0 (pileup) to 1 (leading vertex), by which to scale its
momentum before clustering jets, and `jets` goes all the way to jets. `puppi.sim` has a pileup
overlay and a toy detector, and `puppi.plot` draws events and distributions.
"""

from pathlib import Path as _Path

from puppi import _core, origin_rules, presets, sim
from puppi._base.enums import CalibrationStatus, Origin, Reason
from puppi._base.errors import ConfigError, InputError, ModelError
from puppi._base.missing_energy import MissingEnergy, MissingEnergyWithQuality
from puppi._base.warnings import (
    AlreadyWeightedWarning,
    DtInPsWarning,
    DtOffZeroWarning,
    DzAgainstOriginsWarning,
    DzFromBeamSpotWarning,
    DzInMmWarning,
    HardDepositRemovedWarning,
    ImplausibleErrorsWarning,
    ImplausibleSpreadWarning,
    MassesTooLargeWarning,
    MomentaInMeVWarning,
    MomentaTooSmallWarning,
    NeutralsAsTracksWarning,
    NoLeadingTracksWarning,
    NoPileupTracksWarning,
    NoSoftParticlesWarning,
    OnlyJetConstituentsWarning,
    OriginsSwappedWarning,
    OutsideTrainingWarning,
    PhiInDegreesWarning,
    PileupTooHardWarning,
    PlaceholderValuesWarning,
    PuppiWarning,
    RepeatedParticlesWarning,
    SeveralEventsWarning,
    UnevenDirectionsWarning,
)
from puppi._call.extra_chi2 import Chi2Term
from puppi._call.weighted_particles import weighted_particles
from puppi._call.weights import Explanation, explain, weights
from puppi._io.inspect import Inspection, inspect
from puppi._io.read import read
from puppi._methods.config import (
    Calibration,
    Config,
    FurtherMetric,
    Metric,
    Protection,
    RapidityFactor,
    Region,
)
from puppi._methods.learned import LearnedConfig, LearnedModel
from puppi._physics.chi2_terms import chi2_from_dz, chi2_from_time
from puppi._physics.cms import cms_origins, no_lepton_origins
from puppi._physics.isolation import Isolation, isolation
from puppi._physics.jet_finding import jets
from puppi._physics.missing_energy import missing_energy
from puppi._physics.origins import OriginRules, assign_origins
from puppi._physics.pileup_estimate import TrackCounting, estimate_pileup

__version__: str = _core.version


def get_include() -> str:
    """Return the folder to add to a compiler's or ROOT's include path for ``<puppi/puppi.hpp>``."""
    package = _Path(__file__).resolve().parent
    installed = package / "include"
    return str(installed if installed.is_dir() else package.parents[1] / "include")  # A checkout.


__all__ = [
    "AlreadyWeightedWarning",
    "Calibration",
    "CalibrationStatus",
    "Chi2Term",
    "Config",
    "ConfigError",
    "DtInPsWarning",
    "DtOffZeroWarning",
    "DzAgainstOriginsWarning",
    "DzFromBeamSpotWarning",
    "DzInMmWarning",
    "Explanation",
    "FurtherMetric",
    "HardDepositRemovedWarning",
    "ImplausibleErrorsWarning",
    "ImplausibleSpreadWarning",
    "InputError",
    "Inspection",
    "Isolation",
    "LearnedConfig",
    "LearnedModel",
    "MassesTooLargeWarning",
    "Metric",
    "MissingEnergy",
    "MissingEnergyWithQuality",
    "ModelError",
    "MomentaInMeVWarning",
    "MomentaTooSmallWarning",
    "NeutralsAsTracksWarning",
    "NoLeadingTracksWarning",
    "NoPileupTracksWarning",
    "NoSoftParticlesWarning",
    "OnlyJetConstituentsWarning",
    "Origin",
    "OriginRules",
    "OriginsSwappedWarning",
    "OutsideTrainingWarning",
    "PhiInDegreesWarning",
    "PileupTooHardWarning",
    "PlaceholderValuesWarning",
    "Protection",
    "PuppiWarning",
    "RapidityFactor",
    "Reason",
    "Region",
    "RepeatedParticlesWarning",
    "SeveralEventsWarning",
    "TrackCounting",
    "UnevenDirectionsWarning",
    "assign_origins",
    "chi2_from_dz",
    "chi2_from_time",
    "cms_origins",
    "estimate_pileup",
    "explain",
    "get_include",
    "inspect",
    "isolation",
    "jets",
    "missing_energy",
    "no_lepton_origins",
    "origin_rules",
    "presets",
    "read",
    "sim",
    "weighted_particles",
    "weights",
]

# Pickles and tracebacks then name puppi.Config, and not the private module that defines it.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
