"""What a file is, in a few lines. The checks are those of `read` and `weights`."""

import os
import textwrap
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from puppi import _core
from puppi._base.enums import Origin
from puppi._base.errors import InputError
from puppi._base.packages import require
from puppi._base.warnings import PuppiWarning
from puppi._call.weights import weights
from puppi._io.formats import open_file
from puppi._io.read import expand, to_records
from puppi._io.source import FileEvents, Request, Source

_EVENTS = 10


@dataclass(repr=False)
class Inspection:
    """What `inspect` found. Print it, or take its parts.

    Attributes:
        facts: The lines ``kind``, ``particles``, ``origins``, ``pileup``, ``measured``, ``truth``
            and ``call``. None are there if the file cannot be read.
        suspect: The text of each warning, or of the error.
        cms_tune: The tune of a PFNano file's stored weights, if they tell it.
    """

    path: str
    facts: dict[str, str] = field(default_factory=dict)
    suspect: list[str] = field(default_factory=list)
    cms_tune: str | None = None

    def __repr__(self) -> str:
        rows = [*self.facts.items(), *(("suspect", text) for text in self.suspect or ["nothing"])]
        rows.sort(key=lambda row: row[0] == "call")
        lines = [f"  {name:9}  {textwrap.indent(text, ' ' * 13).lstrip()}" for name, text in rows]
        return "\n".join([self.path, *lines])


def _facts(source: Source, events: FileEvents) -> dict[str, str]:
    found, columns, size = source.findings, events.particles, len(events.counts)
    total = "" if source.n_events is None else f", {source.n_events} events"
    by_origin = np.bincount(columns["origin"], minlength=len(Origin)) / max(size, 1)
    shares = ", ".join(f"{by_origin[kind]:.0f} {kind.name}" for kind in Origin if by_origin[kind])
    stated = events.n_pileup[np.isfinite(events.n_pileup)]
    measured = [
        name
        for name in _core.measurement_names
        if (values := columns.get(name)) is not None
        and values.dtype.kind == "f"
        and (np.isfinite(values) & (values != -1)).any()
    ]
    truths = ["each particle's leading_fraction"] * ("leading_fraction" in columns)
    truths += ["the generated event (generated=True)"] * source.has_generated
    left_out = found.fraction_problem and f"; no leading_fraction, as {found.fraction_problem}"
    return {
        "kind": f"{found.kind}{total}; the first {size} were read",
        "particles": f"{found.particles}: {by_origin.sum():.0f} in an event",
        "origins": f"{found.origins}: {shares}",
        "pileup": f"{found.n_pileup}: {stated.mean():.0f}" if len(stated) else "no count is stated",
        "measured": ", ".join(measured) or "neither dz nor time",
        "truth": (" and ".join(truths) or "none") + left_out,
    }


def _call(source: Source, events: FileEvents, options: dict[str, Any]) -> str:
    arguments = [repr(str(source.path)), *(f"{key}={value!r}" for key, value in options.items())]
    lines = [f"events = puppi.read({', '.join(arguments)})"]
    lines.append('w = puppi.weights(events, preset="learned")')
    if tune := source.findings.cms_tune:
        lines.append(f'w = puppi.weights(events, preset="{tune}")  # for the stored weights')
    if not events.n_pileup.any():
        lines[1] += "  # There is no pileup: puppi.sim can add it."
    return "\n".join(lines)


def inspect(path: str | os.PathLike[str], **options: Any) -> Inspection:
    """Tell what a file is, what `read` takes from it, what is suspect, and how to weight it.

    Only its first ten events are read. A fault in them is reported in the result, and not raised.

    Args:
        path: A file that `read` takes. Of a pattern's files, the first is inspected.
        options: Those of `read` that say how: `collection`, `columns`, `origin_rules`,
            `tracker_eta` and `generated`.
    """
    require("puppi.inspect", "awkward")
    first = expand(path)[0]
    report = Inspection(str(first))
    with warnings.catch_warnings(record=True, action="always", category=PuppiWarning) as caught:
        try:
            source = open_file(first, Request(**options))
            events = source.read(0, _EVENTS)
            report.facts, report.cms_tune = _facts(source, events), source.findings.cms_tune or None
            weights(to_records(events, ""), preset="learned")
            if not source.findings.warnings:
                report.facts["call"] = _call(source, events, options)
        except InputError as error:
            report.suspect.append(str(error))
    texts = [str(w.message) for w in caught if issubclass(w.category, PuppiWarning)]
    report.suspect = [text.removeprefix(f"{first}: ") for text in texts + report.suspect]
    return report
