"""The command ``python -m puppi inspect FILE``, which is also installed as ``puppi-inspect``."""

import argparse
import sys
from collections.abc import Sequence

from puppi._io.inspect import inspect


def inspect_command(arguments: Sequence[str] | None = None, name: str | None = None) -> int:
    """Return 0 if every file can be read, whatever is suspect in it, and else 1."""
    parser = argparse.ArgumentParser(name, description=(inspect.__doc__ or "").partition("\n")[0])
    parser.add_argument("files", nargs="+", metavar="FILE")
    text = "a branch of particles to read; repeat it for Delphes's tracks and towers"
    parser.add_argument("--collection", action="append", metavar="NAME", help=text)
    given = parser.parse_args(arguments)
    options = {"collection": given.collection} if given.collection else {}
    status = 0
    for path in given.files:
        try:
            report = inspect(path, **options)
        except (OSError, ImportError) as error:
            print(f"{parser.prog}: {error}", file=sys.stderr)
            status = 1
        else:
            print(report)
            status |= not report.facts
    return status


if __name__ == "__main__":
    if sys.argv[1:2] != ["inspect"]:
        print("usage: python -m puppi inspect FILE [FILE ...]")
        sys.exit(0 if sys.argv[1:2] in (["-h"], ["--help"]) else 2)
    sys.exit(inspect_command(sys.argv[2:], "python -m puppi inspect"))
