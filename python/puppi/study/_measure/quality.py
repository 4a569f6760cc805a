"""What a model says of its jets and missing energy, beside what is true of them."""

from dataclasses import replace

import numpy as np

from puppi._arrays.events import to_events
from puppi._call.weights import Preset, prepare
from puppi._physics.jet_finding import JetFinder
from puppi._physics.jets import Column, Inputs, find_jets
from puppi._truth import Batch
from puppi.study._measure.jets import partner_pt
from puppi.study._measure.measurement import Measurement, event_sums
from puppi.study._measure.methods import TRUTH, bad_settings_allowed

# GeV. A jet is a fake if the hard collision has none above this near it.
_REAL_PT = 10.0


def judged(
    batch: Batch, model: Preset, finder: JetFinder, for_training: bool = False
) -> Measurement:
    """The quality of each found jet and each event, and for training the networks' inputs too.

    A fake's true_pt is 0. The errors that pileup leaves, pileup_pt, pileup_missing_x and _y, are
    differences from the result with the true shares as weights, and NaN where that is not known.
    """
    required, optional = (batch.particles, None, None, None), {"mass": None, "pdg_id": None}
    weighing, arguments = prepare(required, None, optional, model, None, 1)
    events, size = to_events(arguments), len(batch)
    with bad_settings_allowed():
        found = replace(weighing, with_evidence=True, with_met_weights=True).flat(events)
    jets, members = finder(events, found["weights"])
    jets |= found["evidence"].of_jets(*members, for_training)
    sums = found["evidence"].of_missing_energy(for_training) | {"n_pileup": batch.n_pileup}
    missing = event_sums(Inputs.weighted(batch.table, found["met_weights"], True), size)

    def compared_with(truth: Batch, prefix: str) -> Column:
        true = TRUTH.inputs(truth, False)[0]
        sums.update(
            {prefix + name: missing[name] - x for name, x in event_sums(true, size).items()}
        )
        return partner_pt(jets, find_jets(true, finder.radius, _REAL_PT, finder.algorithm))

    jets["true_pt"], ideal_pt = compared_with(batch, ""), np.zeros(len(jets["pt"]))
    sums |= {f"pileup_{name}": np.full(size, np.nan) for name in missing}
    if "leading_fraction" in batch.table:
        ideal_pt = compared_with(replace(batch, generated=None), "pileup_")
    jets["pileup_pt"] = np.where(ideal_pt * jets["true_pt"] > 0, jets["pt"] - ideal_pt, np.nan)
    return Measurement(jets, sums)
