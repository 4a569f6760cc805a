"""The packages that only some jobs need."""

from importlib.util import find_spec


def _is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:  # Its parent is missing.
        return False


def require(job: str, *modules: str) -> None:
    """Name all that are missing at once. Never name an extra: on PyPI, puppi is another package."""
    if missing := [module for module in modules if not _is_installed(module)]:
        names = [module.replace("_", "-") for module in missing]
        message = f"{job} needs {', '.join(names)}: pip install {' '.join(names)}"
        raise ModuleNotFoundError(message, name=missing[0])
