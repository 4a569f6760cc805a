"""Writes the model file, whose format is in docs/learned.md. Only C++ reads it."""

from __future__ import annotations

import textwrap
import zlib

import jax.numpy as jnp
import numpy as np

from puppi import _core
from puppi._methods.learned import LearnedConfig, LearnedModel, compiled_model
from puppi.train._network import Layers

N_SECOND_FEATURES = 53

_VERSION = 2
_UNIT = 4096
_MAX_PARAMETER = 256


def _network_lines(layers: Layers) -> list[str]:
    lines = [f"layers {len(layers)}"]
    for matrix, biases in layers:
        neurons = np.column_stack([biases, matrix.T])
        if not (np.abs(neurons) <= _MAX_PARAMETER).all():
            raise RuntimeError("the training diverged: try more events or another seed")
        lines.append(f"layer {matrix.shape[0]} {matrix.shape[1]}")
        for neuron in np.rint(neurons * _UNIT).astype(int):
            lines += textwrap.wrap(" ".join(map(str, neuron)), 100, break_on_hyphens=False)
    return lines


def model_text(first: Layers, second: Layers, description: str) -> str:
    """Return the file's contents."""
    head = [f"puppi-model {_VERSION}", f"description {description}"]
    body = "\n".join([*head, *_network_lines(first), *_network_lines(second), "checksum"])
    return f"{body} {zlib.crc32(body.encode('ascii'))}\n"


def networks_of(model: LearnedModel) -> tuple[Layers, Layers]:
    """Return the first network and the second."""
    first, second = (
        [(jnp.asarray(neurons[:, 1:].T), jnp.asarray(neurons[:, 0])) for neurons in network]
        for network in _core.learned_networks(compiled_model(LearnedConfig(model=model)))
    )
    if not second:
        raise ValueError("a version 1 model cannot be fine-tuned: start from the built-in one")
    return first, second


def as_cpp_literal(model: LearnedModel) -> str:
    """Return the model file as a C++ expression, to be included where a string is wanted."""
    text = compiled_model(LearnedConfig(model=model)).text().decode("ascii")
    return f'// Written by `python -m puppi.train`. Do not edit.\nR"model({text})model"\n'
