"""Judging weights on simulated events. Needs the package's extra ``study``.

`Scorer` sets any weights against the best published methods. The command ``puppi-study`` recommends
and tunes a method for a detector, checks it on data, and remakes the paper.
"""

from puppi._base.packages import require as _require

try:
    from puppi._truth import Events, StudyError
    from puppi.study._score import Score, Scorer
    from puppi.study._statistics import Estimate
except ModuleNotFoundError:
    _require("puppi.study", "awkward", "fastjet", "joblib", "scipy", "tqdm")
    raise

__all__ = ["Estimate", "Events", "Score", "Scorer", "StudyError"]
