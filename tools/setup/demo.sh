#!/usr/bin/env bash
# Installs what the demo needs, builds it in build-demo/ (or $BUILD_DIR) and runs it.
# Arguments go to CMake.
set -euo pipefail
# shellcheck source=tools/setup/packages.sh
source "$(dirname "$0")/packages.sh"
build=${BUILD_DIR:-$root/build-demo}

install_packages "${demo_packages[@]}"
require_build_tools

cmake -S "$root" -B "$build" -DBUILD_TESTING=OFF -DPUPPI_BUILD_PROGRAM=OFF \
  -DPUPPI_BUILD_EXAMPLES=ON -DPUPPI_REQUIRE_FASTJET=ON --log-level=WARNING "$@"
cmake --build "$build" --target demo
"$build/examples/demo"
