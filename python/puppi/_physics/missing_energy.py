"""Missing transverse energy and the scalar sum, from weighted particles."""

from dataclasses import replace
from functools import partial
from typing import Any

from puppi import _core
from puppi._arrays.arguments import gather
from puppi._arrays.events import Events
from puppi._arrays.flat import ArrayLike
from puppi._base.missing_energy import MissingEnergy, MissingEnergyWithQuality
from puppi._call.evaluate import Results, evaluate
from puppi._call.weights import Preset, Weighing, is_cms_preset, prepare
from puppi._methods.config import Config


def _compute(weighing: Weighing | None, events: Events) -> Results:
    shape = events.shape
    quality: Results = {}
    if weighing:
        found = weighing.flat(events)
        events = replace(events, named={"weights": found["met_weights"]})
        quality = found["evidence"].of_missing_energy(False) if weighing.with_evidence else {}
    sums = {
        name: shape.per_event(x) for name, x in (_core.missing_energy(events) | quality).items()
    }
    if shape.awkward and not shape.is_one_event:
        from puppi._arrays.vector import missing_energy_records

        return {"missing": missing_energy_records(sums)}
    return {"missing": (MissingEnergyWithQuality if quality else MissingEnergy)(**sums)}


def missing_energy(
    pt: ArrayLike,
    phi: ArrayLike = None,
    weights: ArrayLike = None,
    *,
    preset: Preset | None = None,
    origin: ArrayLike = None,
    n_pileup: ArrayLike = None,
    threads: int = 1,
    **columns: ArrayLike,
) -> Any:
    """Return the `MissingEnergy` of each event. Arrays are as for `puppi.weights`.

    Make prompt leptons spectators before weighting, so that they count in full without raising the
    weights of the pileup nearby.

    Args:
        pt: In GeV, not yet weighted. Or records, which give `phi` too.
        phi: In radians.
        weights: Each from 0 to 1. Pass the number 1 for the uncorrected sums.
        preset: In place of `weights`, the method whose weights for missing energy are computed,
            from `origin` and the other arguments, all as for `puppi.weights`. With ``learned`` the
            result also has its covariance from pileup, and its significance. With a CMS preset it
            is CMS's own: electrons and muons are spectators, and Run 2 keeps its hard photons.
        columns: ``eta``, ``mass``, ``pdg_id`` or measurements, in place of the records' fields.
    """
    weighing = None
    if preset is None and (columns or origin is not None or n_pileup is not None):
        raise TypeError("without a preset, missing_energy takes only pt, phi and weights")
    if preset is None:
        arguments = gather({"pt": pt, "phi": phi, "weights": weights}, {})
    elif weights is None:
        required = pt, columns.pop("eta", None), phi, origin
        optional = {"mass": None, "pdg_id": None, **columns}
        weighing, arguments = prepare(required, n_pileup, optional, preset, None, threads)
        if isinstance(config := weighing.config, Config) and is_cms_preset(config):
            config = replace(config, protection=replace(config.protection, photons=True))
            weighing = replace(weighing, config=config, spectator_leptons=True)
        weighing = replace(weighing, with_met_weights=True, with_evidence=weighing.tells_quality)
    else:
        raise TypeError("pass either the weights or the preset that computes them, not both")
    return evaluate(partial(_compute, weighing), arguments)["missing"]
