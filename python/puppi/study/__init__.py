"""Judging weights on simulated events. Needs the package's extra ``study``.

`Scorer` sets any weights against the best published methods. The command ``puppi-study`` recommends
and tunes a method for a detector, checks it on data, and remakes the paper.
"""

import sys as _sys

from puppi._base.packages import require as _require

try:
    from puppi._truth import Events, StudyError
    from puppi.study._measure.score import Score, Scorer
    from puppi.study._measure.statistics import Estimate
except ModuleNotFoundError:
    _require("puppi.study", "awkward", "fastjet", "joblib", "scipy", "tqdm")
    raise

# Released pickles name the modules in which these classes then were.
for _old, _class in {"_events": Events, "_score": Score, "_statistics": Estimate}.items():
    _sys.modules[f"{__name__}.{_old}"] = _sys.modules[_class.__module__]

__all__ = ["Estimate", "Events", "Score", "Scorer", "StudyError"]
