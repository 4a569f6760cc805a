"""The program's text formats: tables and generators' events."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from puppi._base.spellings import match
from puppi._io.source import FileEvents, Findings, Request, Source
from puppi._io.text_events import ReadOptions, TextEvents, iterate_text_events


class TextFile(Source):
    """Nothing is read before the events are asked for, since the file may be a pipe."""

    def __init__(self, path: Path, request: Request) -> None:
        self.path, self.request = path, request
        origins = "its column origin, or else from those of charge and vertex"
        self.findings = Findings(kind="table", particles="its rows", origins=origins)

    def _parse(self, step: int, options: ReadOptions) -> Iterator[TextEvents]:
        for part in iterate_text_events(self.path, step, **options):
            if part.format != "table":
                self.findings = Findings(
                    kind=part.format,
                    particles="the visible final particles",
                    origins=f"tracks within |eta| < {self.request.tracker_eta}, by their collision",
                    n_pileup="the collisions beside the hard one",
                )
            yield part

    def steps(self, step: int, max_events: int | None = None) -> Iterator[FileEvents]:
        request = self.request
        options = ReadOptions(
            max_events=max_events,
            tracker_eta=request.tracker_eta,
            extra="all",
            columns=request.columns,
        )
        for part in self._parse(step, options):
            columns = part.particles
            if truth := match(tuple(columns), ("leading_fraction",)).get("leading_fraction"):
                columns["leading_fraction"] = columns.pop(truth.field)
            events = FileEvents(columns, part.counts, part.n_pileup, part.labels)
            yield events.generated(columns["vertex"] <= 0) if request.generated else events
