"""Judging weights on simulated events. Needs the package's extra ``study``.

`Scorer` sets any weights against the best published methods. The command ``puppi-study`` tunes the
cuts, recommends a method for a detector and remakes the paper.
"""

from puppi._truth import Events, StudyError
from puppi.study._score import Score, Scorer
from puppi.study._statistics import Estimate

__all__ = ["Estimate", "Events", "Score", "Scorer", "StudyError"]
