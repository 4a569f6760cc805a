"""The values that say which events are measured, and how."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

Word = str | int | float | Path

Method = tuple[Word, ...]
"""A kind and its parameters, as engine/methods.hpp lists them."""


class StudyError(Exception):
    """A fault that the user can mend. Its message is all that is shown."""


@dataclass(frozen=True)
class Source:
    """Events first, first + step, ... of a file, and no more than `most` of them."""

    path: Path
    most: int
    first: int = 0
    step: int = 1

    def share(self, fraction: float) -> Source:
        return replace(self, most=max(1, round(fraction * self.most)))


@dataclass(frozen=True)
class Detector:
    """A named setting of the toy detector, and changes to its fields."""

    name: str = "paper"
    changes: tuple[tuple[str, float], ...] = ()

    def __str__(self) -> str:
        return ", ".join([self.name, *(f"{field} = {value:g}" for field, value in self.changes)])


@dataclass(frozen=True)
class Setting:
    hard: tuple[Source, ...]
    pileup: Source
    n_pileup: int = 80
    detector: Detector = Detector()
    radii: tuple[float, ...] = (0.7,)
    trim: bool = False
    seed: int = 1

    def share(self, fraction: float) -> Setting:
        """The same with only the first of its hard events."""
        return replace(self, hard=tuple(source.share(fraction) for source in self.hard))
