"""Reading files whatever their compression, and writing them safely."""

import contextlib
import io
import os
import re
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from puppi._base.packages import require


def _unpacked(file: io.BufferedReader) -> tuple[str, Any]:
    """Each library is imported when it is needed, as a Python may be built without it."""
    start = file.peek(6)
    if start.startswith(b"\x1f\x8b"):
        import gzip

        return "gzip", gzip.open(file)
    if start.startswith(b"BZh"):
        import bz2

        return "bzip2", bz2.open(file)
    if start.startswith(b"\xfd7zXZ"):
        import lzma

        return "xz", lzma.open(file)
    if re.match(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", start):
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            require("A zstd file", "backports.zstd")
            from backports import zstd

        window = zstd.DecompressionParameter.window_log_max  # `zstd --long` needs the widest.
        return "zstd", zstd.open(file, options={window: window.bounds()[1]})
    return "", file


@contextlib.contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[Callable[[int], bytes]]:
    """Give a function that reads unpacked bytes, and raises ValueError for a bad archive."""
    with Path(path).open("rb") as file:
        archive, stream = _unpacked(file)

        def read(size: int) -> bytes:
            try:
                return bytes(stream.read1(size))
            except EOFError:
                raise ValueError(f"the {archive} archive is truncated") from None
            except Exception as error:  # Each library has its own.
                if isinstance(error, MemoryError) or getattr(error, "errno", None):
                    raise
                raise ValueError(f"the {archive} archive is damaged: {error}") from None

        with stream:
            yield read


def _is_descriptor(path: Path) -> bool:
    """Whether it is, or links to, the name of an open file, such as /dev/fd/3."""
    for _ in range(40):
        if re.fullmatch(r"/dev/fd|/proc/.*/fd", str(path.parent.resolve())):
            return True
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return False


@contextlib.contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Give a file that takes the place of `path` only once it is whole.

    A failure or an interruption leaves any earlier file as it was. A pipe or an open file is added
    to. To compress, wrap the file, as in ``gzip.open(file, "wt")``.
    """
    target = Path(path)
    if _is_descriptor(target) or (target.exists() and not target.is_file()):
        with target.open("ab") as file:
            yield file
        return
    target = target.resolve()
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        with partial.open("wb") as file:
            yield file
        with contextlib.suppress(OSError):  # The file may be new.
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(partial)):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_whole(path: str | os.PathLike[str], contents: bytes) -> None:
    with writing(path) as file:
        file.write(contents)


Files: TypeAlias = dict[str, bytes | None]
"""Contents by name. None removes a file of an earlier run, which would pass for this one's."""


def write_together(folder: Path, files: Files) -> None:
    """No file takes its place until all are written, so a full disk leaves the earlier ones."""
    with contextlib.ExitStack() as unfinished:
        for name, contents in files.items():
            if contents is not None:
                (folder / name).parent.mkdir(exist_ok=True)
                with unfinished.enter_context(writing(folder / name)) as file:
                    file.write(contents)
    for name in (name for name, contents in files.items() if contents is None):
        (folder / name).unlink(missing_ok=True)
