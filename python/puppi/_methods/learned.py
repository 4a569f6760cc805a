"""The learned weighter's model and settings."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self

from puppi import _core
from puppi._base.errors import ConfigError
from puppi._base.files import write_whole
from puppi._base.settings import Settings

NAMES = _core.learned_names


class LearnedModel:
    """A trained model, to pass as ``preset``. It is immutable, and a pickle holds all of it.

    Args:
        text: The contents of a model file. By default, the model that is compiled in.

    Raises:
        ModelError: The text is damaged or of another version.
    """

    def __init__(self, text: str | bytes | None = None) -> None:
        if text is None:
            self._model = _core.LearnedModel.built_in()
        else:
            self._model = _core.LearnedModel.parse(text.encode() if isinstance(text, str) else text)

    @classmethod
    def _holding(cls, compiled: _core.LearnedModel) -> Self:
        model = cls.__new__(cls)
        model._model = compiled
        return model

    @classmethod
    def built_in_v1(cls) -> Self:
        """Return the first release's default, which was trained on the toy detector only."""
        return cls._holding(_core.learned("learned_v1")[0])

    @classmethod
    def built_in_v2(cls) -> Self:
        """Return the second release's default, which reads neither dz nor times."""
        return cls._holding(_core.learned("learned_v2")[0])

    @classmethod
    def built_in_v3(cls) -> Self:
        """Return the third release's default, and the first to read dz and times."""
        return cls._holding(_core.learned("learned_v3")[0])

    @classmethod
    def built_in_v4(cls) -> Self:
        """Return the first to keep displaced jets, and to tell the quality of its results."""
        return cls._holding(_core.learned("learned_v4")[0])

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that ``python -m puppi.train`` or `save` wrote."""
        Path(path).stat()  # A missing file is a FileNotFoundError, as elsewhere in Python.
        return cls._holding(_core.LearnedModel.load(os.fsencode(path)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that C++, the ``puppi`` program and `load` read."""
        write_whole(path, self._model.text())

    def description(self) -> str:
        """Return how it was trained, in one line."""
        return self._model.description().decode(errors="replace")

    def checksum(self) -> str:
        """Return eight hexadecimal digits that tell it from other models, for the record."""
        return self._model.checksum()

    def _trained_on(self) -> frozenset[int]:
        """The fingerprints of the users' events that it has seen."""
        return frozenset(_core.learned_parameters(self._model)["trained_on"].tolist())

    def __repr__(self) -> str:
        return f"<LearnedModel: {self.description()}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LearnedModel):
            return NotImplemented
        return self._model.text() == other._model.text()

    def __hash__(self) -> int:
        return hash(self._model.text())

    def __reduce__(self) -> tuple[type[Self], tuple[bytes]]:
        return type(self), (self._model.text(),)


@dataclass(kw_only=True, slots=True)
class LearnedConfig(Settings):
    """A model with settings, to pass as ``preset``.

    Attributes:
        model: By default, the one that is compiled in.
        bad_particles: As in `Config`.
        simd: As in `Config`.
        purpose: Which of the model's two sets of weights. A version 1 model has one for both.
    """

    model: LearnedModel = field(default_factory=LearnedModel)
    bad_particles: Literal["error", "drop"] = "error"
    simd: Literal["automatic", "portable", "avx2", "neon", "avx512"] = "automatic"
    purpose: Literal["jets", "missing_energy"] = "jets"

    def _tells_jet_quality(self) -> bool:
        return self.purpose == "jets" and compiled_model(self).tells_quality()

    @classmethod
    def by_name(cls, name: str) -> Self:
        """Return ``learned``, ``learned_met`` (for missing energy) or a numbered one of those."""
        model, purpose = _core.learned(name)
        return cls(model=LearnedModel._holding(model), purpose=purpose)


def compiled_model(config: LearnedConfig) -> _core.LearnedModel:
    if not isinstance(config.model, LearnedModel):
        raise ConfigError(f"model must be a LearnedModel, but is {config.model!r}", "model")
    return config.model._model
