"""Events whose truth is known, and the table that they are read from."""

from __future__ import annotations

import csv
import gzip
import itertools
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

UNKNOWN, LEADING, PILEUP, SPECTATOR = range(4)

_ORIGIN_NAMES = ("unknown", "leading", "pileup", "spectator")
_ORIGINS = {text: code for code, name in enumerate(_ORIGIN_NAMES) for text in (name, str(code))}
_FIELDS = ("pt", "eta", "phi", "origin", "leading_fraction", "mass")


@dataclass(frozen=True, eq=False)
class LabelledEvent:
    """One whole event as the weighter would get it, with the truth beside it.

    Attributes:
        pt: In GeV.
        eta: Pseudorapidity.
        phi: Azimuth, in any range.
        origin: 0 to 3, as for `puppi.weights`: what the reconstruction says, right or wrong.
        leading_fraction: The share of each particle's pT, from 0 to 1, that truly came from the
            leading collision.
        mass: In GeV; 0 if not given.
    """

    pt: npt.ArrayLike
    eta: npt.ArrayLike
    phi: npt.ArrayLike
    origin: npt.ArrayLike
    leading_fraction: npt.ArrayLike
    mass: npt.ArrayLike = 0.0


def checked_columns(event: LabelledEvent) -> list[npt.NDArray[np.float64]]:
    """Return the fields in order, without the particles that take no part in any weight."""
    columns = [np.asarray(getattr(event, name), dtype=np.float64) for name in _FIELDS]
    if columns[-1].ndim == 0:
        columns[-1] = np.full(columns[0].shape, columns[-1])
    pt, eta, phi, origin, fraction, mass = columns
    for name, column in zip(_FIELDS, columns, strict=True):
        if column.ndim != 1 or column.shape != pt.shape:
            raise ValueError(f"{name} has shape {column.shape}; it must be flat and as long as pt")
    rules = (
        (np.isfinite(pt) & (pt >= 0), "finite and not negative"),
        (np.isfinite(eta) | (pt == 0), "finite"),
        (np.isfinite(phi), "finite"),
        (np.isin(origin, range(4)), "0, 1, 2 or 3"),
        ((fraction >= 0) & (fraction <= 1 + 1e-6), "from 0 to 1"),
        (np.isfinite(mass), "finite"),
    )
    for name, column, (good, rule) in zip(_FIELDS, columns, rules, strict=True):
        if not good.all():
            i = np.argmin(good)
            raise ValueError(f"particle {i}: {name} is {column[i]}, but must be {rule}")
    takes_part = (pt > 0) & (origin != SPECTATOR)
    return columns if takes_part.all() else [column[takes_part] for column in columns]


def read_labelled_events(path: str | os.PathLike[str]) -> Iterator[LabelledEvent]:
    """Yield the events of a CSV file, plain or ``.gz``.

    It needs the columns ``event``, ``pt``, ``eta``, ``phi``, ``origin`` (a name or 0 to 3) and
    ``leading_fraction``, and reads ``mass`` if it is there. They may be in any order and among
    any others. An event's rows are adjacent.
    """
    opener = gzip.open if Path(path).suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8-sig", newline="") as file:
        table = csv.reader(file)
        try:
            for _, rows in itertools.groupby(_parse(table), key=lambda row: row[0]):
                yield LabelledEvent(*np.array([values for _, values in rows]).T)
        except (ValueError, EOFError, gzip.BadGzipFile, csv.Error) as error:
            raise ValueError(f"{path}, line {max(table.line_num, 1)}: {error}") from error


def _parse(table: Iterator[list[str]]) -> Iterator[tuple[str, list[float]]]:
    header = [name.strip().lower() for name in next(table, [])]
    if missing := [name for name in ("event", *_FIELDS[:-1]) if name not in header]:
        raise ValueError(f"the header has no column {', '.join(missing)}")
    event = header.index("event")
    places = [(name, header.index(name)) for name in _FIELDS if name in header]
    for row in filter(None, table):
        if len(row) != len(header):
            raise ValueError(f"the row has {len(row)} cells, and the header {len(header)}")
        yield row[event], [_number(name, row[place]) for name, place in places]


def _number(name: str, text: str) -> float:
    try:
        return _ORIGINS[text.strip().lower()] if name == "origin" else float(text)
    except (KeyError, ValueError):
        raise ValueError(f"cannot read {text!r} as {name}") from None
