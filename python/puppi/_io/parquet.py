"""Parquet: a row for each particle, or a row for each event with the particles in lists.

The rows are handed to the program's reader of tables, so that a column has the same spellings,
units and checks as in CSV.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet
from numpy.typing import NDArray

from puppi._base.spellings import match
from puppi._io.source import Request
from puppi._io.text_events import ReadOptions, TextEvents, iterate_text_events
from puppi._io.text_files import TextFile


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


def _prefix_of_particles(lists: list[str], named: tuple[str, ...]) -> str | None:
    ends = [name.rpartition("_") for name in lists]
    found = {group + mark for group, mark, leaf in ends if match((leaf,), ("pt", "px"))}
    wanted = {f"{name}_" for name in named}
    chosen = found & (wanted or {"particles_"}) or found
    if len(chosen) > 1 or not wanted <= chosen:
        choices = ", ".join(sorted(group[:-1] for group in found))
        raise ValueError(f"its lists of particles are: {choices}. Name one in collection=")
    return min(chosen, default=None)


def _label(column: pa.ChunkedArray) -> NDArray[Any]:
    values: NDArray[Any] = column.to_numpy()
    return values.astype(str) if values.dtype == object else values


class ParquetFile(TextFile):
    def __init__(self, path: Path, request: Request) -> None:
        super().__init__(path, request)
        self.findings.kind = "Parquet"
        self.findings.particles = "its rows, or the lists in them"

    def _tables(self) -> Iterator[tuple[pa.Table, pa.Table | None]]:
        """Yield rows of particles, and if the file's rows are events, those without their lists."""
        with pyarrow.parquet.ParquetFile(self.path, pre_buffer=False, buffer_size=2**20) as file:
            is_nested = any(column.max_repetition_level for column in file.schema)
            first = 0
            for batch in file.iter_batches(16 if is_nested else 2**15, use_threads=False):
                leaves = list(_leaves("", batch.to_struct_array()))
                flat = {name: values for name, values, lengths in leaves if lengths is None}
                lists = [name for name, _, lengths in leaves if lengths is not None]
                if (prefix := _prefix_of_particles(lists, self.request.collection or ())) is None:
                    yield pa.table(flat), None
                    continue
                own = [leaf for leaf in leaves if leaf[0] in lists and leaf[0].startswith(prefix)]
                counts = next(
                    n for name, _, n in own if match((name[len(prefix) :],), ("pt", "px"))
                )
                # An event without particles gets one row, with their cells empty.
                row = np.arange(len(batch)).repeat(np.maximum(counts, 1))
                place = pa.array(np.cumsum(counts[row] > 0) - 1, mask=counts[row] == 0)
                rows = {"event": first + row}
                if count := match(tuple(flat), ("n_pileup",)).get("n_pileup"):
                    rows["npu"] = flat.pop(count.field).take(row)
                for name, values, lengths in own:
                    if np.array_equal(lengths, counts):
                        rows[name.removeprefix(prefix)] = values.take(place)
                yield pa.table(rows), pa.table({"event": first + np.arange(len(batch))} | flat)
                first += len(batch)

    def _parse(self, step: int, options: ReadOptions) -> Iterator[TextEvents]:
        pending: list[pa.Table] = []  # The events that the parser has not yet returned.

        def pieces() -> Iterator[bytes]:
            try:
                for number, (rows, events) in enumerate(self._tables()):
                    pending.extend([] if events is None else [events])
                    text = io.BytesIO()
                    pyarrow.csv.write_csv(
                        rows, text, pyarrow.csv.WriteOptions(include_header=number == 0)
                    )
                    yield text.getvalue()
            except (OSError, pa.ArrowException) as error:
                raise ValueError(f"it is damaged or cut short: {error}") from None

        source, piece = pieces(), io.BytesIO()

        def read(size: int) -> bytes:
            nonlocal piece
            if not (data := piece.read(size)):
                piece = io.BytesIO(next(source, b""))
            return data or piece.read(size)

        for part in iterate_text_events(self.path, step, source=read, **options):
            if pending:
                events = pa.concat_tables(pending)
                pending[:] = [events.slice(len(part.counts))]
                events = events.slice(0, len(part.counts))
                yield replace(part, labels={n: _label(events[n]) for n in events.column_names})
            else:
                yield part
