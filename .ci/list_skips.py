"""A pytest plugin that names each skipped test for skips.sh. pytest itself gives only its line."""

from typing import Any


def pytest_terminal_summary(terminalreporter: Any) -> None:
    for report in terminalreporter.stats.get("skipped", []):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        terminalreporter.write_line(f"skipped test: {report.nodeid}: {reason}")
