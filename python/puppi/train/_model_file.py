"""A model in the making, and its file, whose format is in docs/training.md. Only C++ reads that."""

from __future__ import annotations

import math
import textwrap
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from puppi import LearnedModel, _core
from puppi._physics.jets import Column
from puppi.train._network import Layers

_UNIT = _core.learned_constants["file_unit"]
_MAX_PARAMETER = _core.learned_constants["max_parameter"]
N_FEATURES: int = _core.learned_constants["n_features"]
KNOWN_INPUTS: dict[str, dict[str, int]] = _core.learned_constants["known_inputs"]
"""For each network, in the order in which they run, with each input's place among all features."""
_FOR_WEIGHTS: tuple[str, ...] = _core.learned_constants["for_weights"]


def _wrapped(numbers: Iterable[int]) -> list[str]:
    return textwrap.wrap(" ".join(map(str, numbers)), 100, break_on_hyphens=False)


@dataclass
class Network:
    inputs: dict[str, tuple[float, float]]  # With the range in which each is held.
    layers: Layers

    @classmethod
    def blank(cls, inputs: Iterable[str], outputs: int) -> Self:
        ranges = dict.fromkeys(inputs, (-_MAX_PARAMETER, _MAX_PARAMETER))
        layer: Any = np.zeros((len(ranges), outputs)), np.zeros(outputs)
        return cls(ranges, [layer])

    def set_ranges(self, rows: Iterable[Column], widen: bool) -> None:
        """Hold each input within what the training saw."""
        bounds = [bound for some in rows if len(some) for bound in (some.min(0), some.max(0))]
        if widen:
            bounds += zip(*self.inputs.values(), strict=True)
        ranges = zip(np.min(bounds, axis=0).tolist(), np.max(bounds, axis=0).tolist(), strict=True)
        self.inputs = dict(zip(self.inputs, ranges, strict=True))

    def lines(self) -> list[str]:
        lines = [f"inputs {len(self.inputs)}"]
        for name, (low, high) in self.inputs.items():
            lines.append(f"{name} {math.floor(low * _UNIT)} {math.ceil(high * _UNIT)}")
        lines += [f"layers {len(self.layers)}"] if self.inputs else []
        for matrix, biases in self.layers:
            neurons = np.column_stack([biases, matrix.T])
            if not (np.abs(neurons) <= _MAX_PARAMETER).all():
                raise RuntimeError("the training diverged: try more events or another seed")
            lines.append(f"layer {matrix.shape[0]} {matrix.shape[1]}")
            lines += _wrapped(np.rint(neurons * _UNIT).astype(int).flat)
        return lines


@dataclass
class Draft:
    networks: dict[str, Network]
    thresholds: tuple[float, float]  # GeV: to have an estimate, and to have a weight.
    trained_on: set[int] = field(default_factory=set)
    version: int = 4

    @classmethod
    def of(cls, model: LearnedModel) -> Self:
        found = _core.learned_parameters(model._model)
        if found["version"] == 1:
            raise ValueError("a version 1 model cannot be fine-tuned: start from the built-in one")
        networks = {
            stage: Network(
                {name: (low, high) for name, low, high in found[stage][0]},
                [(neurons[:, 1:].T, neurons[:, 0]) for neurons in found[stage][1]],
            )
            for stage in KNOWN_INPUTS
        }
        return cls(
            networks,
            found["thresholds"],
            set(found["trained_on"].tolist()),
            max(found["version"], 3),
        )

    def model(
        self, description: str = "unfinished", seed: int = 0, data: str = "none"
    ) -> LearnedModel:
        fingerprints = sorted(self.trained_on)[: _core.learned_constants["max_fingerprints"]]
        lines = [
            f"puppi-model {self.version}",
            f"description {description}",
            f"library {_core.version}",
            f"seed {seed}",
            f"data {data.encode('unicode_escape').decode()}",
            f"events {len(fingerprints)}",
            *_wrapped(fingerprints),
            "thresholds " + " ".join(f"{1000 * gev:.0f}" for gev in self.thresholds),
        ]
        for stage in KNOWN_INPUTS if self.version > 3 else _FOR_WEIGHTS:
            lines += [f"network {stage}", *self.networks[stage].lines()]
        body = "\n".join([*lines, "checksum"])
        return LearnedModel(f"{body} {zlib.crc32(body.encode('ascii'))}\n")


def as_cpp_literal(model: LearnedModel) -> str:
    """Return the model file as a C++ expression, to be included where a string is wanted."""
    text = model._model.text().decode("ascii")
    return f'// Written by `python -m puppi.train`. Do not edit.\nR"model({text})model"\n'
