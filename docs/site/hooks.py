"""Makes a site of the README and docs/, whose links are written to work on GitHub.

The README's tables of pages are the navigation, and a page that they lack fails the build. A link
to any other file of the repository leads to a page that shows that file.
"""

import json
import os
import posixpath
import re
from pathlib import Path
from xml.etree import ElementTree

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# Code is matched too, so that `f[i](x)` is left alone.
CODE_OR_LINK = re.compile(r"(`+).+?\1|\]\((?P<path>[^)#:\s]+)(?P<anchor>#[^)\s]*)?\)", re.DOTALL)
UNSEARCHED = "---\nsearch:\n  exclude: true\n---\n"


def page_of(path: Path) -> str:
    """Where a file of the repository is in the site."""
    if path == ROOT / "README.md":
        return "index.md"
    if path.is_file() and path.is_relative_to(ROOT / "docs") and not path.is_relative_to(HERE):
        return path.relative_to(ROOT / "docs").as_posix()
    # MkDocs passes over names that start with a dot.
    return f"source/{path.relative_to(ROOT).as_posix()}.md".replace("/.", "/dot-")


def relink(text: str, origin: Path, linked: set[Path]) -> str:
    """Points the links of `origin` into the site, and adds their targets to `linked`."""

    def replace(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = (origin.parent / match["path"]).resolve()
        if not target.exists() or not target.is_relative_to(ROOT):
            return match[0]  # MkDocs reports it.
        linked.add(target)
        page = page_of(target)
        anchor = "" if page.startswith("source/") else match["anchor"] or ""
        return f"]({posixpath.relpath(page, posixpath.dirname(page_of(origin)) or '.')}{anchor})"

    return CODE_OR_LINK.sub(replace, text)


def source_page(path: Path) -> str:
    if path.is_dir():
        language, text = "text", "\n".join(sorted(entry.name for entry in path.iterdir()))
    else:
        language, text = path.suffix[1:] or "text", path.read_text(errors="replace")
    return f"{UNSEARCHED}# `{path.relative_to(ROOT)}`\n\n`````{language}\n{text}\n`````\n"


def cpp_index(tag_file: Path) -> str:
    """Each header's names, linked to Doxygen's pages, so that the site's search finds them."""
    tags = ElementTree.parse(tag_file).getroot()
    pages = {compound.findtext("name"): compound.findtext("filename") for compound in tags}
    lines = ["# C++ headers", "See also the [list of classes](cpp/annotated.html)."]
    for header in tags.iterfind("compound[@kind='file']"):
        names = {
            str(entry.text): pages[entry.text]
            for entry in header.iterfind("class")
            if pages.get(entry.text)
        }
        for member in header.iterfind("member"):
            target = f"{member.findtext('anchorfile')}#{member.findtext('anchor')}"
            names.setdefault(str(member.findtext("name")), target)
        path = f"{header.findtext('path')}{header.findtext('name')}".rpartition("include/")[2]
        lines.append(f"## [`<{path}>`](cpp/{header.findtext('filename')})")
        links = (f"[`{name.removeprefix('puppi::')}`](cpp/{to})" for name, to in names.items())
        lines.append(", ".join(links))
    return "\n\n".join(lines)


def python_modules() -> list[str]:
    package = ROOT / "python" / "puppi"
    paths = [*package.glob("*.py"), *(path.parent for path in package.glob("*/__init__.py"))]
    return ["puppi", *sorted(f"puppi.{path.stem}" for path in paths if path.name[0] != "_")]


def search_without_server(files: Files) -> str:
    """A browser starts no worker from a file on disk, but does from text in memory."""
    worker = next(file for file in files if re.search(r"workers/search.*\.js$", file.src_uri))
    return (
        f"const searchWorker = new Blob([{json.dumps(worker.content_string)}]);\n"
        "Worker = class extends Worker {\n"
        "  constructor() { super(URL.createObjectURL(searchWorker)); }\n"
        "};\n"
    )


def navigation() -> list[object]:
    """A section for each heading of the README's manual, with the pages in the table below it."""
    manual = (ROOT / "README.md").read_text().partition("\n## Manual\n")[2].partition("\n## ")[0]
    sections: dict[str, list[object]] = {}
    for section in manual.split("\n### ")[1:]:
        rows = re.findall(r"^\| *\[([^]]+)\]\(docs/([^)#]+)\)", section, re.MULTILINE)
        sections[section.partition("\n")[0]] = [{title: page} for title, page in rows]
    python = [{module: f"python/{module}.md"} for module in python_modules()]
    sections["Reference"] += [{"C++ headers": "cpp.md"}, {"Python modules": python}]
    return [{"Home": "index.md"}, *({title: pages} for title, pages in sections.items())]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    def add(uri: str, text: str) -> None:
        unlisted = InclusionLevel.NOT_IN_NAV
        files.append(File.generated(config, uri, content=text, inclusion=unlisted))

    manual = files.documentation_pages()
    config.nav = navigation()

    linked: set[Path] = set()
    for page in manual:
        page.content_string = relink(page.content_string, ROOT / "docs" / page.src_uri, linked)
    add("index.md", relink((ROOT / "README.md").read_text(), ROOT / "README.md", linked))
    for path in sorted(linked):
        if page_of(path).startswith("source/"):
            add(page_of(path), source_page(path))

    generated = Path(os.environ["PUPPI_DOCS_GENERATED"])
    for path in generated.glob("*/**/*.*"):
        uri = path.relative_to(generated).as_posix()
        files.append(File.generated(config, uri, abs_src_path=str(path)))
    add("cpp.md", cpp_index(generated / "cpp.tag"))
    for module in python_modules():
        add(f"python/{module}.md", f"::: {module}")
    add("assets/equations.js", (HERE / "equations.js").read_text())
    add("assets/no-iframe-worker.js", search_without_server(files))
    return files
