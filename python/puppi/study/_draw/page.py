"""A report as one HTML page that stands alone, with its numbers as JSON and its figures as PDF."""

import base64
import json
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from puppi import __version__
from puppi._base.files import Files
from puppi.study._draw.plots import Curves, Map, render
from puppi.study._measure.methods import Puppi
from puppi.study._measure.runner import in_parallel
from puppi.study._measure.statistics import Quoted

_FORMAT_VERSION = 1
_HEAD = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<style>
body { font: 16px/1.5 system-ui, sans-serif; max-width: 75em; margin: 2em auto; padding: 0 1em }
h1, p { overflow-wrap: anywhere } p { max-width: 52em } h2 { border-bottom: 1px solid #ccc }
section:first-of-type > p:first-of-type { font-size: 1.25em; font-weight: 600 }
pre { background: #f4f4f4; padding: .7em } pre, .table { overflow-x: auto }
table { border-collapse: collapse; font-size: .9em } td + td { white-space: nowrap }
th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #ddd }
tr > :first-child { text-align: left } h3 { margin-bottom: .3em; font-size: 1em }
figure { display: inline-block; vertical-align: top; width: 23.5em; max-width: 100%; margin: .5em }
img { width: 100% } figcaption { font-size: .85em; color: #444 }
</style>"""


class Code(NamedTuple):
    title: str
    text: str


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""


Block = str | Code | Table | Curves | Map


def _as_json(value: Any) -> Any:
    """JSON has no NaN, so a missing number is null."""
    if isinstance(value, Quoted):
        value = {"value": value.value, "error": value.error}
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _html(block: Block, drawn: Mapping[str, list[bytes]]) -> str:
    if isinstance(block, str):
        return _tag("p", block)
    if isinstance(block, Code):
        return _tag("h3", block.title) + _tag("pre", block.text)
    if isinstance(block, Table):
        rows = [("th", block.header), *(("td", row) for row in block.rows)]
        cells = "".join(f"<tr>{''.join(_tag(tag, x) for x in row)}</tr>" for tag, row in rows)
        table = f'<div class="table"><table>{cells}</table></div>'
        return _tag("h3", block.title) + table + _tag("p", block.note)
    if block.name not in drawn:
        return _tag("p", f"Not drawn, for want of entries: {block.caption}")
    source = f"data:image/svg+xml;base64,{base64.b64encode(drawn[block.name][1]).decode()}"
    image = f'<img src="{source}" alt="{escape(block.name)}">'
    return f"<figure>{image}{_tag('figcaption', block.caption)}</figure>"


def _pdf(figure: str) -> str:
    return f"figures/{Path(figure.replace(' ', '_')).name}.pdf"


def page_files(
    path: Path,
    title: str,
    sections: Mapping[str, Sequence[Block]],
    methods: Mapping[str, Puppi],
    facts: Mapping[str, Any],
    jobs: int = 1,
) -> Files:
    """The page, a JSON file that holds `facts` too, and the figures, in the folder of `path`."""
    identities = {name: method.identity() for name, method in methods.items()}
    sections = {**sections, "Methods": [f"{name}: {text}" for name, text in identities.items()]}
    blocks = [block for section in sections.values() for block in section]
    plots = {block.name: block for block in blocks if isinstance(block, Curves | Map)}
    draw = partial(render, kinds=("pdf", "svg"))
    tasks = {name: partial(draw, x) for name, x in plots.items() if not x.is_empty()}
    drawn = dict(zip(tasks, in_parallel([*tasks.values()], jobs, "Plots"), strict=True))
    files: Files = {_pdf(name): pdf for name, (pdf, _) in drawn.items()}
    with suppress(OSError, ValueError, LookupError, TypeError):  # There may be no earlier report.
        earlier = json.loads(path.with_suffix(".json").read_text())["figures"]
        files = dict.fromkeys(map(_pdf, earlier)) | files

    lines = [_HEAD, _tag("title", title), _tag("h1", title)]
    for heading, section in sections.items():
        lines += ["<section>", _tag("h2", heading), *(_html(b, drawn) for b in section)]
        lines.append("</section>")
    lines.append(_tag("footer", f"Made by puppi {__version__}."))
    numbers = {
        "format": f"puppi-{path.stem}",
        "format_version": _FORMAT_VERSION,
        "puppi_version": __version__,
        "title": title,
        "methods": identities,
        **facts,
        "tables": {
            block.title: [dict(zip(block.header, row, strict=True)) for row in block.rows]
            for block in blocks
            if isinstance(block, Table)
        },
        "figures": {name: {"caption": x.caption} | x.numbers() for name, x in plots.items()},
    }
    files[f"{path.stem}.json"] = json.dumps(_as_json(numbers), indent=1).encode()
    # A file's name need not be valid Unicode.
    return files | {path.name: "\n".join(lines).encode(errors="replace")}
