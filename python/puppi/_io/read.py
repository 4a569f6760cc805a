"""Event files as Awkward records: whole, in steps, or on Dask."""

import copy
import glob
import operator
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from puppi._arrays.flat import offsets_of
from puppi._base.errors import InputError
from puppi._base.packages import require
from puppi._io.formats import open_file
from puppi._io.source import Columns, FileEvents, Request, Source
from puppi._physics.cms_tunes import preset_of
from puppi._physics.origins import OriginRules

_Name: TypeAlias = str | bytes | os.PathLike[str]
_Types: TypeAlias = dict[str, np.dtype[Any]]

# The vector library would take a table's position or time for a part of the momentum.
_COORDINATES = {"x", "y", "z", "t", "rho", "theta", "tau", "px", "py", "pz"}
_COORDINATES |= {"E", "e", "energy", "M", "m"}

_PARTICLES_THAT_SET_TYPES = 200_000


def expand(paths: _Name | Iterable[_Name]) -> list[Path | str]:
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


def to_records(events: FileEvents, cms_tune: str) -> Any:
    import awkward as ak

    columns = {
        f"input_{name}" if name in _COORDINATES else name: ak.from_numpy(column, highlevel=False)
        for name, column in events.particles.items()
    }
    if cms_tune:  # So that `weights` can warn of another tune's preset.
        columns["origin"] = columns["origin"].with_parameter("cms_tune", preset_of(cms_tune))
    records = ak.zip(columns, depth_limit=1, with_name="Momentum4D", highlevel=False)
    particles = ak.contents.ListOffsetArray(ak.index.Index64(events.offsets), records)
    return ak.Array({"particles": particles, "n_pileup": events.n_pileup} | events.labels)


def _as_type(values: NDArray[Any], kind: np.dtype[Any]) -> NDArray[Any] | None:
    """Return None if a value would change."""
    if values.dtype == kind or kind.kind == "U":
        return values.astype(kind.type, copy=False)
    if values.dtype.kind == "U":
        return None
    with np.errstate(invalid="ignore"):
        cast = values.astype(kind)
        return cast if np.array_equal(cast.astype(values.dtype), values, equal_nan=True) else None


def _common_columns(files: list[Columns]) -> Columns:
    """Keep the columns that every file has, each in a type that holds all of its values."""
    joined = {}
    for name in (name for name in files[0] if all(name in other for other in files)):
        parts = [columns[name] for columns in files]
        # NumPy would join long integers and floats as floats.
        for kind in (np.result_type(*parts), *(part.dtype for part in parts), np.dtype(str)):
            cast = [fits for part in parts if (fits := _as_type(part, kind)) is not None]
            if len(cast) == len(parts):
                joined[name] = np.concatenate(cast)
                break
    return joined


def _join(files: list[FileEvents]) -> FileEvents:
    filled = [events for events in files if len(events.counts)] or files
    if len(filled) == 1:
        return filled[0]
    return FileEvents(
        _common_columns([events.particles for events in filled]),
        np.concatenate([events.counts for events in filled]),
        np.concatenate([events.n_pileup for events in filled]),
        _common_columns([events.labels for events in filled]),
    )


def _in_steps(sources: Iterable[Source], step: int, left: int) -> Iterator[Any]:
    for source in sources:
        for events in source.steps(step, left):
            left -= len(events.counts)
            yield to_records(events, source.findings.cms_tune)
        if left == 0:
            return


def _whole(sources: Iterable[Source], left: int) -> Any:
    files, tune = [], ""
    for source in sources:
        files.append(source.read(0, left))
        tune = tune or source.findings.cms_tune
        if (left := left - len(files[-1].counts)) == 0:
            break
    return to_records(_join(files), tune)


def _sample(source: Source) -> FileEvents:
    """Return an event with the columns' types. In a table, any cell may change them."""
    size = 1
    events = source.read(0, size)
    while source.n_events is None and len(events.counts) == size:
        if np.sum(np.maximum(events.counts, 1)) > _PARTICLES_THAT_SET_TYPES:
            break
        events = source.read(0, size := size * 8)
    first, count = slice(1), slice(events.counts[:1].sum())
    particles = {name: column[count].copy() for name, column in events.particles.items()}
    labels = {name: column[first] for name, column in events.labels.items()}
    return FileEvents(particles, events.counts[first], events.n_pileup[first], labels)


def _read_partition(types: list[_Types], tune: str, part: tuple[Source, int, int]) -> Any:
    source, start, stop = part
    events = source.read(start, stop)

    def conform(columns: Columns, kinds: _Types) -> Iterator[tuple[str, NDArray[Any]]]:
        for name, kind in kinds.items():
            values = columns.get(name) if len(events.counts) else np.empty(0, kind)
            if values is None or (values := _as_type(values, kind)) is None:
                problem = f"the column {name} changes its type after the first events"
                raise InputError(f"{source.path}: {problem}. Read it without lazy=True", name)
            yield name, values

    particles, labels = map(dict, map(conform, (events.particles, events.labels), types))
    return to_records(FileEvents(particles, events.counts, events.n_pileup, labels), tune)


def _lazily(sources: Iterable[Source], step: int) -> Any:
    import awkward as ak
    import dask_awkward as dak

    samples, parts, counts, tune = [], [], [], ""
    for source in sources:
        samples.append(_sample(source))
        total, closed, tune = source.n_events, copy.copy(source), tune or source.findings.cms_tune
        if total is None:
            parts.append((closed, 0, sys.maxsize))
            continue
        for start in range(0, total or 1, step):
            parts.append((closed, start, start + step))
            counts.append(min(step, total - start))
    sample = _join(samples)
    types = [{name: x.dtype for name, x in of.items()} for of in (sample.particles, sample.labels)]
    return dak.from_map(
        partial(_read_partition, types, tune),
        parts,
        label="puppi-read",
        meta=ak.Array(to_records(sample, tune).layout.to_typetracer(forget_length=True)),
        divisions=tuple(offsets_of(counts).tolist()) if len(counts) == len(parts) else None,
    )


def read(
    paths: _Name | Iterable[_Name],
    *,
    step: int | None = None,
    lazy: bool = False,
    max_events: int | None = None,
    generated: bool = False,
    collection: str | Sequence[str] | None = None,
    origin_rules: OriginRules | str | None = None,
    tracker_eta: float = 2.5,
    columns: Mapping[str, str] | None = None,
    events_per_partition: int = 500,
) -> Any:
    """Return the events of Delphes, PFNano, EDM4hep or Parquet files, or of the program's formats.

    Each file is recognised by its contents, and `inspect` tells what was found. Several files keep
    the fields that they all have.

    Args:
        paths: A path, a pattern such as ``"run/*.root"``, a URL that uproot opens, or several.
        step: Return an iterator that reads this many events at a time, or fewer at a file's end.
        lazy: Return a dask-awkward array. Only the start of each file is read now.
        max_events: Stop after this many, over all files. Not with `lazy`.
        generated: Read the visible final particles of the hard collision, as they were generated.
        collection: The name of the particles' branch, or for Delphes of several, where the file
            leaves a choice.
        origin_rules: For PFNano, or a table of its columns: derive the origins by these
            `puppi.origin_rules`, or their name. By default PFNano's are those of the tune whose
            weights it stores.
        tracker_eta: For files without origins: charged particles within it are tracks.
        columns: For a table: names that are not recognised, as ``{"event": "case"}``. In any
            file, ``{"dz": ""}`` has a measurement ignored.
        events_per_partition: For lazy ROOT files. Any other file is one partition.

    Returns:
        Awkward records. ``particles`` has pt, eta, phi, mass, pdg_id and origin. It has dz,
        dz_error, dt and dt_error if they were measured, and leading_fraction if the file holds
        that truth. ``n_pileup`` is the count that the file states, which for Delphes and CMS is of
        all vertices, or NaN if it states none.

    Raises:
        InputError: A file has no particles or is damaged. The message names it.
    """
    require("puppi.read", "awkward", *["dask_awkward"] * lazy)
    sizes = {"max_events": max_events, "step": step, "events_per_partition": events_per_partition}
    for name, size in sizes.items():
        if size is not None and operator.index(size) < 1:
            raise ValueError(f"{name} must be 1 or more, but is {size}")
    if lazy and (max_events or step):
        raise ValueError("max_events and step cannot be combined with lazy")
    request = Request(generated, collection, copy.copy(origin_rules), tracker_eta, columns)
    sources = (open_file(path, request) for path in expand(paths))
    if lazy:
        return _lazily(sources, events_per_partition)
    left = max_events or sys.maxsize
    return _in_steps(sources, step, left) if step else _whole(sources, left)
