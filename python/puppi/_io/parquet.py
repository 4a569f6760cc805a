"""Parquet: a row for each particle, or a row for each event with the particles in lists.

Its columns go to the program's reader of tables as they are typed, and get their meaning there.
"""

import itertools
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
from numpy.typing import NDArray

from puppi._base.errors import InputError
from puppi._base.spellings import match
from puppi._io.source import Columns, Request
from puppi._io.text_events import TextFile

_VALUES_IN_A_BATCH = 2**16
_FIRST_LINE = 2  # As if there were a header.

_Batch: TypeAlias = tuple[pa.RecordBatch, pa.Table | None, str]
"""Rows of particles, and if the file's rows are events, those and the prefix of their lists."""


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string())


def _is_number(kind: pa.DataType) -> bool:
    return bool(pa.types.is_primitive(kind) and not pa.types.is_temporal(kind))


def _leaves(name: str, array: pa.Array) -> Iterator[tuple[str, pa.Array, Any]]:
    """Yield each leaf's name and values, and the lengths of the lists that it is in, or None."""
    if isinstance(array, pa.ExtensionArray):  # As Awkward writes them.
        yield from _leaves(name, array.storage)
    elif isinstance(array, pa.StructArray):
        for field, values in zip(array.type, array.flatten(), strict=True):
            if not field.name.startswith("__index_level_"):  # pandas's row numbers.
                yield from _leaves(f"{name}_{field.name}" if name else field.name, values)
    elif isinstance(array, pa.ListArray | pa.LargeListArray | pa.FixedSizeListArray):
        lengths = pc.list_value_length(array).fill_null(0).to_numpy()
        for leaf, values, inner in _leaves(name, array.flatten()):
            if inner is None:
                yield leaf, values, lengths
    elif isinstance(array, pa.DictionaryArray) and not _is_text(array.type.value_type):
        yield from _leaves(name, array.dictionary_decode())
    elif pa.types.is_primitive(array.type) or _is_text(
        getattr(array.type, "value_type", array.type)
    ):
        yield name, array, None


def _group_of_particles(lists: list[str], named: Sequence[str]) -> tuple[str, str] | None:
    """Return the prefix of the particles' lists, and the name of one of them."""
    ends = [name.rpartition("_") for name in lists]
    found = {"".join(end[:2]): "".join(end) for end in ends if match((end[2],), ("pt", "px"))}
    wanted = {f"{name}_" for name in named}
    chosen = found.keys() & (wanted or {"particles_"}) or found.keys()
    if len(chosen) > 1 or not wanted <= chosen:
        choices = ", ".join(sorted(group[:-1] for group in found))
        raise ValueError(f"its lists of particles are: {choices}. Name one in collection=")
    return next(((prefix, found[prefix]) for prefix in chosen), None)


def _tables(batch: pa.RecordBatch, first: int, request: Request) -> _Batch:
    leaves = list(_leaves("", batch.to_struct_array()))
    flat = {name: values for name, values, lengths in leaves if lengths is None}
    lengths_of = {name: lengths for name, _, lengths in leaves if lengths is not None}
    if not (group := _group_of_particles(list(lengths_of), request.named)):
        return pa.record_batch(flat), None, ""
    prefix, counts = group[0], lengths_of[group[1]]
    # An event without particles gets one row, with their cells empty.
    row = np.arange(len(batch), dtype=np.int32).repeat(np.maximum(counts, 1))
    place = (
        None if counts.all() else pa.array(np.cumsum(counts[row] > 0) - 1, mask=counts[row] == 0)
    )
    numbers = pa.array(first + np.arange(len(batch)))
    rows = {"event": pa.DictionaryArray.from_arrays(row, numbers, safe=False)}
    found = match(tuple(flat), ("npu",)).get("npu")
    if (count := (request.columns or {}).get("npu", found and found.field)) in flat:
        rows[count] = flat.pop(count).take(row)
    for name, values, lengths in leaves:
        if name.startswith(prefix) and np.array_equal(lengths, counts):
            rows[name.removeprefix(prefix)] = values if place is None else values.take(place)
    return pa.record_batch(rows), pa.table({"event": numbers} | flat), prefix


def _numbers(column: Any) -> NDArray[np.float64]:
    """A null becomes NaN."""
    return np.asarray(column.cast(pa.float64(), safe=False))


def _typed(column: pa.Array, is_label: bool) -> Any:
    if _is_number(column.type) and not is_label:
        return _numbers(column)
    lengths = None
    if _is_number(column.type):  # A label seldom changes, and hashing every row is slow.
        runs = pc.run_end_encode(column)
        column, lengths = runs.values, np.diff(runs.run_ends, prepend=0)
    coded = column.dictionary_encode()
    codes = np.asarray(coded.indices.cast(pa.int32()).fill_null(-1))
    words = coded.dictionary.cast(pa.string()).fill_null("").to_pylist()
    return codes if lengths is None else codes.repeat(lengths), words


def _others(table: pa.Table) -> Iterator[tuple[str, NDArray[Any] | str]]:
    """Yield the columns that hold numbers, as a text file gives them."""
    for name, column in zip(table.column_names, table.columns, strict=True):
        try:
            values = _numbers(column)
        except pa.ArrowException:
            continue
        if pa.types.is_integer(column.type) and (abs(values) >= 2**53).any():
            yield name, "\n".join([*column.cast(pa.string()).fill_null("").to_pylist(), ""])
        else:
            yield name, values


def _labels(table: pa.Table) -> Columns:
    values = {name: np.asarray(table[name]) for name in table.column_names}
    return {name: x.astype(str) if x.dtype == object else x for name, x in values.items()}


class _Feed:
    """Gives the reader its rows, and unpacks the next ones while it works."""

    def __init__(self, batches: Iterator[_Batch], helper: Executor) -> None:
        self._batches, self._helper = batches, helper
        self._next: Future[Any] | None = None
        self._next_line = self._first_line = _FIRST_LINE
        # What the reader was given and has not yet returned: the rows' other columns, and events.
        self._others: list[pa.Table] = []
        self._events: list[pa.Table] = []

    def _unpack(self, is_label: dict[int, bool]) -> Any:
        for rows, events, _ in self._batches:
            return rows, events, {i: _typed(rows[i], label) for i, label in is_label.items()}
        return None

    def __call__(self, is_label: dict[int, bool], kept: list[int]) -> Any:
        if not (batch := self._next.result() if self._next else self._unpack(is_label)):
            return None
        self._next = self._helper.submit(self._unpack, is_label)
        rows, events, typed = batch
        self._others += [pa.table(rows).select(kept)] if kept else []
        self._events += [] if events is None else [events]
        self._next_line += len(rows)
        return np.arange(self._next_line - len(rows), self._next_line), typed

    def completed(self, part: dict[str, Any]) -> dict[str, Any]:
        """Add the columns that have no meaning to the reader's events."""
        if part["others"]:
            held, lines = pa.concat_tables(self._others), part["lines"]
            used = 0 if part["is_scattered"] or not len(lines) else lines[-1] + 1 - self._first_line
            own = held[:used] if used == len(lines) else held.take(lines - self._first_line)
            part["others"] = dict(_others(own))
            self._others, self._first_line = [held[used:]], self._first_line + used
        if self._events:
            labels, size = pa.concat_tables(self._events), len(part["counts"])
            part["per_event"], self._events = _labels(labels[:size]), [labels[size:]]
        return part


class ParquetFile(TextFile):
    def __init__(self, path: Path, request: Request) -> None:
        super().__init__(path, request)
        self.findings.kind = "Parquet"
        self.findings.particles = "its rows, or the lists in them"

    def _batches(self, is_whole: bool) -> Iterator[_Batch]:
        try:
            about = pyarrow.parquet.read_metadata(self.path)
            flat = [column for column in about.schema if not column.max_repetition_level]
            texts = [column.path for column in flat if column.physical_type == "BYTE_ARRAY"]
            groups = map(about.row_group, range(about.num_row_groups))
            rows = sum(max(g.column(i).num_values for i in range(g.num_columns)) for g in groups)
            self._rows, size = rows * is_whole, _VALUES_IN_A_BATCH * about.num_rows // max(rows, 1)
            with pyarrow.parquet.ParquetFile(
                self.path, read_dictionary=texts, pre_buffer=False, buffer_size=2**20
            ) as file:
                first = 0
                for batch in file.iter_batches(max(size, 1), use_threads=False):
                    yield _tables(batch, first, self._request)
                    first += len(batch)
            if not first:
                raise ValueError("the file holds no events")
        except (OSError, pa.ArrowException) as error:
            raise InputError(f"{self.path}: it is damaged or cut short: {error}") from None
        except ValueError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _parts(self, step: int, left: int) -> Iterator[dict[str, Any]]:
        batches = self._batches(step >= left == sys.maxsize)
        start, _, prefix = first = next(batches)
        names = start.schema.names
        for quantity, name in self._chosen.items():
            self._chosen[quantity] = name if name in names else name.removeprefix(prefix)
        with ThreadPoolExecutor(1) as helper:
            feed = _Feed(itertools.chain([first], batches), helper)
            for part in self._parse(feed, names, step, left):
                yield feed.completed(part)
