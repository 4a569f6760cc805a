"""The paper's event display and distributions. Needs matplotlib, and fastjet to draw jets.

Each function takes particles as records, as `puppi.weights` does, with the field
``leading_fraction`` that `puppi.sim.Detector` gives: the truth, from 0 (pileup) to 1.
"""

from puppi._base.packages import require

require("puppi.plot", "matplotlib")

from puppi.plot._distributions import alpha_distribution, weight_distribution  # noqa: E402
from puppi.plot._event_display import event_display  # noqa: E402

__all__ = ["alpha_distribution", "event_display", "weight_distribution"]
