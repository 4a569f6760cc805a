"""Check that the code in the README and the docs is the code of examples that run.

A fenced block after the line ``<!-- snippet: examples/FILE#name -->`` must equal the lines of FILE
between the comments ``[name]`` and ``[/name]``, dedented. Every C++ or Python block needs such a
line. With ``--fix`` the blocks are rewritten from the examples.
"""

import argparse
import re
import sys
import textwrap
from pathlib import Path

BLOCK = re.compile(
    r"^(?:<!-- snippet: (?P<file>[^#\s]+)#(?P<name>\S+) -->\n+)?"
    r"```(?P<language>.*)\n(?P<code>(?:.*\n)*?)```$",
    re.MULTILINE,
)
MARKER = re.compile(r"\s*(?://|#) \[(/?[\w-]+)\]")
NEEDS_EXAMPLE = {"cpp", "c++", "python", "py"}


def snippet(example: Path, name: str) -> str:
    """The named lines of an example, without the markers of any snippets among them."""
    lines = example.read_text(encoding="utf-8").splitlines(keepends=True)
    marks = [match[1] if (match := MARKER.fullmatch(line.rstrip())) else None for line in lines]
    if marks.count(name) != 1 or marks.count(f"/{name}") != 1:
        raise LookupError(f"{example.name} must hold [{name}] and [/{name}] once each")
    inside = range(marks.index(name), marks.index(f"/{name}"))
    return textwrap.dedent("".join(lines[i] for i in inside if not marks[i])).strip("\n") + "\n"


def check_page(page: Path, root: Path, fix: bool) -> list[str]:
    """The page's problems, after mending those that can be mended if `fix` is set."""
    text = page.read_text(encoding="utf-8")
    problems = []

    def checked(block: re.Match[str]) -> str:
        line = text.count("\n", 0, block.start()) + 1
        place = f"{page.relative_to(root)}:{line}"
        if block["file"] is None:
            if block["language"] in NEEDS_EXAMPLE:
                problems.append(f"{place}: this code names no example")
            return block[0]
        try:
            code = snippet(root / block["file"], block["name"])
        except (OSError, LookupError) as error:
            problems.append(f"{place}: {error}")
            return block[0]
        if code != block["code"] and not fix:
            problems.append(f"{place}: differs from {block['file']}#{block['name']}; try --fix")
        return text[block.start() : block.start("code")] + code + "```"

    mended = BLOCK.sub(checked, text)
    if text.count("<!-- snippet:") != sum(bool(block["file"]) for block in BLOCK.finditer(text)):
        problems.append(f"{page.relative_to(root)}: a snippet line is malformed or has no block")
    if fix and mended != text:
        page.write_text(mended, encoding="utf-8")
    return problems


def main() -> int:
    root = Path(__file__).resolve().parents[2]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fix", action="store_true", help="rewrite blocks that differ")
    parser.add_argument("pages", nargs="*", type=Path, help="default: README.md and docs/")
    arguments = parser.parse_args()
    pages = arguments.pages or [*root.glob("README.md"), *sorted(root.glob("docs/**/*.md"))]

    problems = [
        found for page in pages for found in check_page(page.resolve(), root, arguments.fix)
    ]
    print("\n".join([*problems, f"{len(pages)} pages, {len(problems)} problems"]))
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
