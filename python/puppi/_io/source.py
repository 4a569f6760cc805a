"""What every format's module takes and gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi import _core
from puppi._arrays.flat import offsets_of
from puppi._base.warnings import CATEGORIES, PuppiWarning
from puppi._physics.origins import OriginRules, rules_of

Columns: TypeAlias = dict[str, NDArray[Any]]

RULES_NOT_APPLIED = (
    "origin_rules is not applied, as it needs CMS's charge, dz, and fromPV or pvAssocQuality"
)


@dataclass(frozen=True)
class Request:
    """The arguments of `puppi.read` that say how a file is to be read."""

    generated: bool = False
    collection: str | Sequence[str] | None = None
    origin_rules: OriginRules | str | None = None
    tracker_eta: float = 2.5
    columns: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.origin_rules, OriginRules | str | None):
            raise TypeError(
                f"origin_rules must be a name or OriginRules, but is {self.origin_rules!r}"
            )
        if self.origin_rules is not None:
            rules_of(self.origin_rules)

    @property
    def named(self) -> Sequence[str]:
        return [self.collection] if isinstance(self.collection, str) else self.collection or []


@dataclass(frozen=True, eq=False)
class FileEvents:
    """Events as flat columns. `counts`, `n_pileup` and `labels` have one entry for each event."""

    particles: Columns
    counts: NDArray[np.int64]
    n_pileup: NDArray[np.float64]
    labels: Columns = field(default_factory=dict)

    @property
    def offsets(self) -> NDArray[np.int64]:
        return offsets_of(self.counts)

    def generated(self, is_hard: NDArray[np.bool_]) -> FileEvents:
        """Return those of the hard collision's final particles that a detector can see."""
        ids = self.particles["pdg_id"]
        invisible = [i for i in np.unique(ids[is_hard]).tolist() if _core.is_invisible(i)]
        kept = is_hard & ~np.isin(ids, invisible) & (self.particles["pt"] > 0)
        counts = np.diff(offsets_of(kept)[self.offsets])
        particles = {name: column[kept] for name, column in self.particles.items()}
        return FileEvents(particles, counts, np.zeros(len(counts)), self.labels)


@dataclass
class Findings:
    """What a format's module has learned from the start of a file. The texts are for people.

    Attributes:
        fraction_problem: Why the file's share of hard energy in each particle is left out.
        cms_tune: The preset that goes with the origins, where they are those of stored weights.
        uses_rules: Whether the format follows `Request.origin_rules`.
    """

    kind: str
    particles: str
    origins: str
    n_pileup: str = "as stated"
    fraction_problem: str = ""
    cms_tune: str = ""
    uses_rules: bool = False
    warnings: list[PuppiWarning] = field(default_factory=list)

    def warn(self, category: str, text: str) -> None:
        self.warnings.append(CATEGORIES[category](text))


class Source:
    """One file that has been recognised. It can be pickled, to travel to a Dask worker."""

    path: Path | str
    findings: Findings
    n_events: int | None = None
    """None if the file can only be read in order, from its start."""

    @property
    def fraction_problem(self) -> str:
        return self.findings.fraction_problem

    @property
    def has_generated(self) -> bool:
        """Whether the file also holds the generated event."""
        return False

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        """Yield `step` events at a time, and read no further than is asked."""
        raise NotImplementedError

    def read(self, start: int, stop: int) -> FileEvents:
        """Return a range of events. It starts at 0 unless the file knows `n_events`."""
        return next(self.steps(stop, stop))
