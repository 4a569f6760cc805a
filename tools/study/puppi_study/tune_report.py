"""The tuner's cuts, and the offsets that they leave on events that they were not fitted to."""

from __future__ import annotations

import numpy as np

from .bench import Bench
from .report import table
from .tuner import PILEUP_RANGE, Tune


def tune_report(bench: Bench, tuned: Tune, pileup_range: tuple[int, int] = PILEUP_RANGE) -> str:
    low, high = pileup_range
    counts = np.unique(np.round(low + (high - low) * np.array([0, 1, 2, 4, 6]) / 6).astype(int))
    method = {"tuned": ("puppi", tuned.file, 1)}
    results = bench.engine.measure_all([(bench.testing("dijets", int(n)), method) for n in counts])
    rows = [
        [
            str(region.jets),
            f"{region.cut[0]:g} + {region.cut[1]:g} n"
            + ("" if region.fitted else " (unchanged: too few jets)"),
            *(result["tuned"].pt_error(region.jets).mean().percent() for result in results),
        ]
        for region in tuned.regions
    ]
    return table(
        f"Tuned cuts, and the jet pT offset (%) on other events: {bench.detector} detector",
        ["jets", "cut (GeV)", *(f"n = {n}" for n in counts)],
        rows,
    )
