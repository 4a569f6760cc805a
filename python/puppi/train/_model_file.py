"""Writes the model file, whose format is in docs/learned.md. Only C++ reads it."""

from __future__ import annotations

import textwrap
import zlib

import numpy as np

from puppi._learned import LearnedConfig, LearnedModel, compiled_model
from puppi.train._network import Layers

_VERSION = 1
_UNIT = 4096
_MAX_PARAMETER = 256


def model_text(layers: Layers, description: str) -> str:
    """Return the file's contents."""
    lines = [f"puppi-model {_VERSION}", f"description {description}", f"layers {len(layers)}"]
    for matrix, biases in layers:
        neurons = np.column_stack([biases, matrix.T])
        if not (np.abs(neurons) <= _MAX_PARAMETER).all():
            raise RuntimeError("the training diverged: try more events or another seed")
        lines.append(f"layer {matrix.shape[0]} {matrix.shape[1]}")
        for neuron in np.rint(neurons * _UNIT).astype(int):
            lines += textwrap.wrap(" ".join(map(str, neuron)), 100, break_on_hyphens=False)
    body = "\n".join([*lines, "checksum"])
    return f"{body} {zlib.crc32(body.encode('ascii'))}\n"


def as_cpp_literal(model: LearnedModel) -> str:
    """Return the model file as a C++ expression, to be included where a string is wanted."""
    text = compiled_model(LearnedConfig(model=model)).text().decode("ascii")
    return f'// Written by `python -m puppi.train`. Do not edit.\nR"model({text})model"\n'
