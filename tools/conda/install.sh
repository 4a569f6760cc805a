#!/usr/bin/env bash
# Builds the Delphes module, and installs it with the headers into the active conda environment.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=${BUILD_DIR:-build-conda}

cmake -S . -B "$build" -G Ninja -DBUILD_TESTING=OFF -DPUPPI_BUILD_PROGRAM=OFF \
  -DCMAKE_INSTALL_PREFIX="${CONDA_PREFIX:?activate the environment first}" \
  -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH="$CONDA_PREFIX" -DCMAKE_CXX_FLAGS_RELEASE=-O2 "$@"
cmake --build "$build" --target PuppiDelphes all
cmake --install "$build" >/dev/null
echo "Installed. Copy $CONDA_PREFIX/share/puppi/puppi.tcl beside your card, and source it there."
