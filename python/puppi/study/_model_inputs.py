"""Which of a model's inputs lie outside what it was trained on."""

import numpy as np

from puppi import LearnedModel, _core
from puppi._physics.jets import Table
from puppi._truth.events import split

# An input may be this far out, as a share of its range, before it counts.
_MARGIN = 0.02


def outside_training(
    table: Table, n_events: int, model: LearnedModel
) -> dict[str, tuple[int, int]]:
    """For each input, the particles for which it is outside its range, and all that it is made for.

    A model from before version 3 records no ranges, and gives none.
    """
    parameters = _core.learned_parameters(model._model)
    counts: dict[str, tuple[int, int]] = {}
    table = {"pdg_id": np.zeros(len(table["pt"]), np.int32)} | table
    for event in split(table, n_events) if parameters["version"] >= 3 else ():
        for network in _core.learned_constants["known_inputs"]:
            inputs, _ = parameters[network]
            rows = _core.learned_features(event, model._model, network)["features"]
            low, high = np.reshape([bounds for _, *bounds in inputs], (-1, 2)).T
            margin = _MARGIN * (high - low)
            outside = ((rows < low - margin) | (rows > high + margin)).sum(axis=0).tolist()
            for (name, _, _), count in zip(inputs, outside, strict=True):
                before, total = counts.get(name, (0, 0))
                counts[name] = before + count, total + len(rows)
    return {name: found for name, found in counts.items() if found[1]}
