"""Parquet: a row for each particle, or a row for each event with the particles in lists.

The rows are handed to the program's reader of tables, so that a column has the same spellings,
units and checks as in CSV.
"""

import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
from numpy.typing import NDArray

from puppi._base.spellings import match
from puppi._io.source import FileEvents, Request
from puppi._io.text_events import TextFile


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
    elif isinstance(array, pa.DictionaryArray):
        yield from _leaves(name, array.dictionary_decode())
    elif pa.types.is_floating(array.type):
        wide = array.cast(pa.float64())  # A float32's shortest text would give another double.
        yield name, pc.if_else(pc.is_nan(wide), None, wide), None
    elif pa.types.is_primitive(array.type) or array.type in (pa.string(), pa.large_string()):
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


def _tables(
    batch: pa.RecordBatch, first: int, named: Sequence[str]
) -> tuple[pa.Table, pa.Table | None]:
    """Return rows of particles, and if the batch's rows are events, those without their lists."""
    leaves = list(_leaves("", batch.to_struct_array()))
    flat = {name: values for name, values, lengths in leaves if lengths is None}
    lengths_of = {name: lengths for name, _, lengths in leaves if lengths is not None}
    if not (group := _group_of_particles(list(lengths_of), named)):
        return pa.table(flat), None
    prefix, counts = group[0], lengths_of[group[1]]
    # An event without particles gets one row, with their cells empty.
    row = np.arange(len(batch)).repeat(np.maximum(counts, 1))
    place = pa.array(np.cumsum(counts[row] > 0) - 1, mask=counts[row] == 0)
    rows = {"event": first + row}
    if count := match(tuple(flat), ("n_pileup",)).get("n_pileup"):
        rows["npu"] = flat.pop(count.field).take(row)
    for name, values, lengths in leaves:
        if name.startswith(prefix) and np.array_equal(lengths, counts):
            rows[name.removeprefix(prefix)] = values.take(place)
    return pa.table(rows), pa.table({"event": first + np.arange(len(batch))} | flat)


def _label(column: pa.ChunkedArray) -> NDArray[Any]:
    values: NDArray[Any] = column.to_numpy()
    return values.astype(str) if values.dtype == object else values


class ParquetFile(TextFile):
    def __init__(self, path: Path, request: Request) -> None:
        super().__init__(path, request)
        self.findings.kind = "Parquet"
        self.findings.particles = "its rows, or the lists in them"

    def _as_csv(self, pending: list[pa.Table]) -> Iterator[bytes]:
        try:
            with pyarrow.parquet.ParquetFile(
                self.path, pre_buffer=False, buffer_size=2**20
            ) as file:
                is_nested = any(column.max_repetition_level for column in file.schema)
                first = 0
                for batch in file.iter_batches(16 if is_nested else 2**15, use_threads=False):
                    rows, events = _tables(batch, first, self._request.named)
                    pending += [] if events is None else [events]
                    text, options = io.BytesIO(), pyarrow.csv.WriteOptions(include_header=not first)
                    pyarrow.csv.write_csv(rows, text, options)
                    first += len(batch)
                    yield text.getvalue()
        except (OSError, pa.ArrowException) as error:
            raise ValueError(f"it is damaged or cut short: {error}") from None

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        pending: list[pa.Table] = []  # The labels of events that the parser has not yet returned.
        pieces, piece = self._as_csv(pending), io.BytesIO()

        def read(size: int) -> bytes:
            nonlocal piece
            if not (data := piece.read(size)):
                piece = io.BytesIO(next(pieces, b""))
            return data or piece.read(size)

        for events in self._parse(read, step, max_events or sys.maxsize):
            if pending:
                labels, size = pa.concat_tables(pending), len(events.counts)
                pending[:] = [labels.slice(size)]
                events.labels.update({x: _label(labels[x][:size]) for x in labels.column_names})
            yield events
