"""Check that the README's figures are those of the pages that it takes them from.

In the sections named below, each number of a paragraph or a list item must stand in a page that it
links to. A table is checked against the pages linked in the text before it: each cell must stand in
one of their tables, in a row and a column with the same headings.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SECTIONS = ("What you gain", "Limits")
LINK = re.compile(r"\]\((docs/[\w-]+\.md)[^)]*\)")
NUMBER = re.compile(r"(?<![\w.-])\d+(?:\.\d+)?(?:e-\d+)?(?!\w)")


def blocks_of(text: str) -> list[str]:
    """Paragraphs, list items and tables."""
    return [block.strip() for block in re.split(r"\n\n|\n(?=- )", text) if block.strip()]


def cells_of(text: str) -> Iterator[tuple[str, str, str]]:
    """The row's heading, the column's and the content, for each cell of each table."""
    for block in blocks_of(text.replace("**", "")):
        if not block.startswith("|"):
            continue
        headings, _, *rows = (
            [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
            for line in block.splitlines()
        )
        for name, *cells in rows:
            yield from ((name, headings[k + 1], cell) for k, cell in enumerate(cells))


def problems_in(section: str, root: Path) -> Iterator[str]:
    pages: list[str] = []
    for block in blocks_of(section):
        is_table = block.startswith("|")
        pages = pages if is_table else LINK.findall(block)
        source = "\n\n".join((root / page).read_text(encoding="utf-8") for page in pages)
        where = " or ".join(pages) or "any page that it links to"
        if is_table:
            for row, column, cell in set(cells_of(block)) - set(cells_of(source)):
                yield f"README.md: '{cell}', for '{row}' and '{column}', is not so in {where}"
            continue
        for number in set(NUMBER.findall(LINK.sub("]", block))) - set(NUMBER.findall(source)):
            yield f"README.md: {number}, in '{block[:40]}...', is not in {where}"


def main() -> int:
    root = Path(__file__).resolve().parents[2]
    parts = re.split(r"^## (.*)\n", (root / "README.md").read_text(encoding="utf-8"), flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2]))  # noqa: B905 (this also runs on Python 3.9)
    problems = sorted(found for name in SECTIONS for found in problems_in(sections[name], root))
    print("\n".join(problems) or "The README's figures are those of their pages.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
