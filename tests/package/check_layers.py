"""Check that the headers include each other in one direction only, and the core nothing foreign."""

from __future__ import annotations

import re
import sys
from pathlib import Path

HEADERS = Path(__file__).resolve().parents[2] / "include" / "puppi"

# A header may include those of its own layer and of earlier ones. It is in the first that matches.
LAYERS = [
    r"detail/base/(hints|numbers|named)\.hpp|detail/evidence\.hpp|errors\.hpp",
    r"(adaptor|algorithm|call_options|config|errors|measurements|particle|result)\.hpp"
    r"|(simd|span|version|warnings)\.hpp",
    r"detail/base/.*",
    r"detail/simd/.*",
    r"detail/steps/.*",
    r"detail/precision/.*",
    r"detail/settings/.*",
    r"detail/input/.*",
    r"detail/cones/.*",
    r"detail/calibration/.*",
    r"detail/weights/.*",
    r"(?!learned|sim\.|fastjet|root|toml)\w+\.hpp",
    r"detail/config_file/.*",
    r"(learned|sim)(\.hpp|/.*)",
    r"(fastjet|root|toml)(\.hpp|/.*)",
]
# In no layer: it is empty outside ROOT's interpreter, and there has to name both weighters.
INTERPRETER_HOOK = "detail/cling.hpp"
STANDARD = re.compile(r"[a-z_]+|\w*intrin\.h|arm_neon\.h|sanitizer/asan_interface\.h")
INCLUDE = re.compile(r'^\s*#\s*(?:include|define PUPPI_DETAIL_VECTOR_CODE)\s*[<"](.+?)[>"]')


def layer_of(header: str) -> int:
    for layer, pattern in enumerate(LAYERS):
        if re.fullmatch(pattern, header):
            return layer
    sys.exit(f"{header} is in no layer; add its folder to {Path(__file__).name}")


def problem(header: str, included: str) -> str | None:
    if not included.startswith("puppi/"):
        is_bridge = layer_of(header) == len(LAYERS) - 1
        return None if is_bridge or STANDARD.fullmatch(included) else "is not the standard library"
    included = included.removeprefix("puppi/")
    if INTERPRETER_HOOK in (header, included) or layer_of(included) <= layer_of(header):
        return None
    return "is in a later layer"


def main() -> int:
    problems = []
    for path in sorted(HEADERS.rglob("*.*")):
        header = path.relative_to(HEADERS).as_posix()
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if (match := INCLUDE.match(line)) and (found := problem(header, match[1])):
                problems.append(f"{header}:{number}: {match[1]} {found}")
    print("\n".join(problems) or "The headers' includes go one way.")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
