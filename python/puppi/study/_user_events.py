"""Reads a user's simulated events, and refuses those that would give a misleading answer."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from puppi import estimate_pileup, read, weights
from puppi._base.enums import Origin
from puppi._base.warnings import MomentaInMeVWarning, NoPileupTracksWarning
from puppi.study._events import CHUNK, Events, StudyError

FEWEST_EVENTS = 40


def _check_shares(events: Events) -> None:
    share, origin = events._table["leading_fraction"], events._table["origin"]
    meaning = "It must be each particle's share from the hard collision, which is 0 for pileup"
    for value, is_other in ((0, share > 0), (1, share < 1)):
        if not is_other[origin == Origin.unknown].any():
            raise StudyError(f"leading_fraction is {value} for every neutral particle. {meaning}")
    if np.sum(share[origin == Origin.pileup] - 0.5) > 0:
        raise StudyError(f"leading_fraction is near 1 for most pileup tracks. {meaning}")


def _warnings(events: Events) -> set[type[Warning]]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        weights(events.particles[:CHUNK], n_pileup=events.n_pileup[:CHUNK])
    return {warning.category for warning in caught}


def read_events(
    paths: Sequence[Path], truth_paths: Sequence[Path] | None, most: int
) -> tuple[Events, list[str]]:
    """The events, and what the report must say of them."""
    found = read(paths, max_events=most)
    if len(found) < FEWEST_EVENTS:
        raise StudyError(
            f"{len(found)} events are too few: it takes {FEWEST_EVENTS}, and a thousand to tell"
            " close methods apart"
        )
    notes = [f"Only the first {most} events were read: see --max-events."] * (len(found) == most)
    n_pileup = np.asarray(found.n_pileup)
    if np.isnan(n_pileup).any():
        n_pileup = estimate_pileup(found.particles)
        notes.append("The events state no pileup count, so n is that of puppi.estimate_pileup.")

    if truth_paths:
        truth = read(truth_paths, max_events=len(found)).particles
        notes.append(f"The truth is {', '.join(path.name for path in truth_paths)}.")
    elif "leading_fraction" in found.particles.fields:
        truth = None
        notes.append(
            "The truth is each particle times its leading_fraction. That leaves out the detector's"
            " own resolution, so the methods differ more than against generated jets (--truth)."
        )
    else:
        raise StudyError(
            "the events have no truth. Give the generated hard events with --truth, or give each"
            " particle a leading_fraction (in Delphes, SimpleCalorimeter fills HardEnergyFraction)"
        )
    events = Events(found.particles, n_pileup, truth)
    if not np.any(events._table["origin"] == Origin.unknown):
        raise StudyError("no particle has the origin unknown, so every method would do the same")
    if "leading_fraction" in events._table:
        _check_shares(events)

    seen = _warnings(events)
    if MomentaInMeVWarning in seen:
        raise StudyError("the momenta are far too large for GeV: divide them by 1000 if in MeV")
    if NoPileupTracksWarning in seen:
        notes.append("Some events have no pileup tracks, which the presets need for calibration.")
    return events, notes
