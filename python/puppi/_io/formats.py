"""Telling the kinds of file apart by their first bytes."""

import os
from pathlib import Path

from puppi._base.packages import require
from puppi._base.warnings import warn
from puppi._io.source import Request, Source
from puppi._io.text_events import TextFile


def _start_of(path: Path) -> bytes:
    if path.is_fifo():  # A look at a pipe would use up its start.
        return b""
    with path.open("rb") as file:
        return file.read(5)


def open_file(path: str | os.PathLike[str], request: Request | None = None) -> Source:
    """Recognise a file, and warn of what is suspect in it. An address must name a ROOT file."""
    request = request or Request()
    place = path if isinstance(path, str) and "://" in path else Path(path)
    source: Source
    if isinstance(place, str) or (start := _start_of(place)) == b"root\0":
        require("Reading ROOT files", "awkward", "uproot")
        from puppi._io.root_files import RootFile

        source = RootFile(place, request)
    elif start.startswith(b"PAR1"):
        require("Reading Parquet files", "pyarrow")
        from puppi._io.parquet import ParquetFile

        source = ParquetFile(place, request)
    else:
        source = TextFile(place, request)
    for warning in source.findings.warnings:
        warn(type(warning)(f"{place}: {warning}"))
    return source
