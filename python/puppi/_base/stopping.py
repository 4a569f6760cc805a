"""How a command ends: with one line, whether on a fault, Ctrl-C or SIGTERM."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
STOP_PUT_OFF = threading.Lock()
"""Held during a short step that cannot be undone if it is cut short."""


class _Stop(KeyboardInterrupt):
    """Unwinds the work, so that each step ends its workers and removes its partial files."""


def _stop_later(number: int) -> None:
    threading.Timer(0.05, os.kill, (os.getpid(), number)).start()


def _stop(number: int, _: object) -> None:
    if STOP_PUT_OFF.locked():
        return _stop_later(number)
    for each in _SIGNALS:  # A second one must not cut the cleaning short.
        signal.signal(each, signal.SIG_IGN)
    raise _Stop(number)


def _stop_again(swallowed: Any) -> None:
    """Python drops an exception that is raised in a destructor or a callback of the collector."""
    if not isinstance(swallowed.exc_value, _Stop):
        sys.__unraisablehook__(swallowed)
        return
    (number,) = swallowed.exc_value.args
    signal.signal(number, _stop)
    _stop_later(number)


def run_command(name: str, body: Callable[[], object]) -> int:
    """Return the exit status."""
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.signal(number, _stop) for number in _SIGNALS if is_main}
    hook, sys.unraisablehook = sys.unraisablehook, _stop_again
    try:
        body()
    except (ValueError, OSError, ImportError, RuntimeError) as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 1
    except _Stop as stop:
        print(f"{name}: stopped, and no unfinished file is left", file=sys.stderr, flush=True)
        if "jax" in sys.modules:  # An orderly exit waits for its threads, and can crash in them.
            os._exit(128 + stop.args[0])
        return int(128 + stop.args[0])
    finally:
        sys.unraisablehook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return 0
