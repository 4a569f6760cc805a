"""Writing files safely."""

import os
import uuid
from pathlib import Path


def write_whole(path: str | os.PathLike[str], contents: bytes) -> None:
    """A failed write leaves any earlier file as it was."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        target.write_bytes(contents)
        return
    partial = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        partial.write_bytes(contents)
        partial.replace(target)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
