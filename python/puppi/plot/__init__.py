"""The paper's event display and distributions. Needs ``pip install 'puppi[plot]'``.

Each function takes particles as records, as `puppi.weights` does, with the field
``leading_fraction`` that `puppi.sim.Detector` gives: the truth, from 0 (pileup) to 1.
"""

try:
    from puppi.plot._distributions import alpha_distribution, weight_distribution
    from puppi.plot._event_display import event_display
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"puppi.plot needs {error.name}: pip install 'puppi[plot]'", name=error.name
    ) from error

__all__ = ["alpha_distribution", "event_display", "weight_distribution"]
