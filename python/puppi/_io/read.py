"""Event files as Awkward records."""

from __future__ import annotations

import copy
import glob
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

from puppi._arrays.flat import Array, offsets_of
from puppi._io.text_events import read_text_events
from puppi._physics.origins import OriginRules, rules_of

_Name: TypeAlias = str | bytes | os.PathLike[str]
_Columns: TypeAlias = dict[str, Any]

# The vector library would take a table's position or time for a part of the momentum.
_COORDINATES = {"x", "y", "z", "t", "rho", "theta", "tau", "px", "py", "pz"}
_COORDINATES |= {"E", "e", "energy", "M", "m"}


@dataclass(frozen=True)
class _Part:
    """Some events of one file, not yet read."""

    read: Callable[[], tuple[_Columns, _Columns]]
    """Gives the columns per particle and those per event."""
    peek: Callable[[], tuple[_Columns, _Columns]] | None
    """Gives the same columns, of few events. None after a file's first part."""
    n_events: int | None


def _require(module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise ImportError(f"puppi.read needs {module} for this: pip install 'puppi[{extra}]'")


def _expand(paths: _Name | Iterable[_Name]) -> list[Path | str]:
    """Addresses stay strings. Paths become absolute, as a worker has another folder."""
    if hasattr(paths, "read") or isinstance(paths, Mapping):
        raise TypeError(f"paths must be a path or a list of them, but is a {type(paths).__name__}")
    files: list[Path | str] = []
    for name in map(
        os.fsdecode, [paths] if isinstance(paths, str | bytes | os.PathLike) else paths
    ):
        path = Path(name).expanduser()
        if "://" in name:
            files.append(name)
        else:
            matches = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
            files += [Path(match).absolute() for match in matches or [str(path)]]
    if not files:
        raise ValueError("paths must name at least one file")
    return files


def _is_root_file(path: Path | str) -> bool:
    if isinstance(path, str):
        return True
    if path.is_fifo():  # A look at a pipe would use up its start.
        return False
    with path.open("rb") as file:
        return file.read(5) == b"root\0"


def _read_text(path: Path, max_events: int | None, **options: Any) -> tuple[_Columns, _Columns]:
    import awkward as ak

    found = read_text_events(path, max_events=max_events, extra="all", **options)
    particles = {
        f"input_{name}" if name in _COORDINATES else name: ak.unflatten(column, found.counts)
        for name, column in found.particles.items()
    }
    return particles, {"n_pileup": found.n_pileup} | found.labels


def _parts(
    path: Path | str, limit: int | None, step: int | None, rules: OriginRules | None, **options: Any
) -> list[_Part]:
    if isinstance(path, Path) and not _is_root_file(path):
        read_some = partial(_read_text, path, **options)
        return [_Part(partial(read_some, limit), partial(read_some, 1), None)]
    _require("uproot", "files")
    from puppi._io.root_files import RootFile

    file = RootFile(path, rules)
    total = file.n_events if limit is None else min(file.n_events, limit)
    step = step or total or 1
    return [
        _Part(
            partial(file.read, start, min(start + step, total)),
            None if start else partial(file.read, 0, 1),
            min(step, total - start),
        )
        for start in range(0, total or 1, step)
    ]


def _records(particles: _Columns, events: _Columns) -> Array:
    import awkward as ak

    return ak.Array({"particles": ak.zip(particles, with_name="Momentum4D")} | events)


def _join(files: list[Array]) -> Array:
    """Keep the fields that every file has."""
    import awkward as ak

    if len(files) == 1:
        return files[0]
    filled = [events for events in files if len(events)] or files

    def common(records: list[Array]) -> _Columns:
        names = [n for n in records[0].fields if all(n in other.fields for other in records)]
        return {n: ak.concatenate([r[n] for r in records]) for n in names if n != "particles"}

    return _records(common([events.particles for events in filled]), common(filled))


def _read_partition(read_columns: Callable[[], tuple[_Columns, _Columns]], form: Any) -> Array:
    import awkward as ak

    events = _records(*read_columns())
    empty = ak.Array(form.length_zero_array())
    if len(events) == 0:
        return empty
    particles = {name: events.particles[name] for name in empty.particles.fields}
    others = {name: events[name] for name in empty.fields if name != "particles"}
    return ak.enforce_type(_records(particles, others), form.type)


def _lazily(parts: list[_Part]) -> Array:
    import awkward as ak
    import dask_awkward as dak

    sample = _join([_records(*part.peek()) for part in parts if part.peek])
    counts = [part.n_events for part in parts]
    return dak.from_map(
        partial(_read_partition, form=sample.layout.form),
        [part.read for part in parts],
        label="puppi-read",
        meta=ak.Array(sample.layout.to_typetracer(forget_length=True)),
        divisions=None if None in counts else tuple(offsets_of(counts).tolist()),
    )


def read(
    paths: _Name | Iterable[_Name],
    *,
    lazy: bool = False,
    max_events: int | None = None,
    origin_rules: OriginRules | str | None = None,
    tracker_eta: float = 2.5,
    columns: Mapping[str, str] | None = None,
    events_per_partition: int = 500,
) -> Array:
    """Return the events of Delphes files, CMS's PFNano files, or any text format of the program.

    Each file is recognised by its contents. Several files keep the fields that they all have.

    Args:
        paths: A path, a pattern such as ``"run/*.root"``, a URL that uproot opens, or several.
        lazy: Return a dask-awkward array. Only the start of each file is read now.
        max_events: Stop after this many, over all files. Not with `lazy`.
        origin_rules: For PFNano: derive the origins by these `puppi.origin_rules`, or their name.
            By default a file with ``fromPV`` gets Run 3's, and any other its stored decisions.
        tracker_eta: For text without origins: charged particles within it are tracks.
        columns: For a text table: names that are not recognised, as ``{"event": "case"}``.
        events_per_partition: For lazy ROOT files. A text file is one partition.

    Returns:
        Awkward records. ``particles`` has pt, eta, phi, mass, pdg_id and origin, and
        leading_fraction if the file holds that truth. ``n_pileup`` is the count that the file
        states, which for Delphes and CMS is of all vertices, or NaN if it states none.

    Raises:
        InputError: A file has no particles or is damaged. The message names it.
    """
    _require("awkward", "files")
    if max_events is not None and (lazy or operator.index(max_events) < 1):
        raise ValueError("max_events must be 1 or more, and cannot be combined with lazy")
    if operator.index(events_per_partition) < 1:
        raise ValueError(f"events_per_partition must be 1 or more, but is {events_per_partition}")
    rules = None if origin_rules is None else copy.copy(rules_of(origin_rules))
    parts_of = partial(_parts, rules=rules, tracker_eta=tracker_eta, columns=columns)
    if lazy:
        _require("dask_awkward", "dask")
        return _lazily([p for f in _expand(paths) for p in parts_of(f, None, events_per_partition)])

    files = []
    for path in _expand(paths):
        (whole,) = parts_of(path, max_events, None)
        files.append(_records(*whole.read()))
        if max_events is not None and (max_events := max_events - len(files[-1])) == 0:
            break
    return _join(files)
