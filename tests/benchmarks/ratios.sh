#!/usr/bin/env bash
# Builds the benchmarks and prints the ratios of docs/speed.md. Run it on a quiet machine.
# usage: ratios.sh [FOLDER_OF_EVENTS [FILTER]]
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
data=${1:-$root/../shared}
build=$root/build-benchmarks
cmake -S "$root" -B "$build" -DPUPPI_BUILD_BENCHMARKS=ON --log-level=WARNING >/dev/null
cmake --build "$build" --target puppi_benchmark >&2
"$build/bin/puppi_benchmark" --benchmark_filter="^ratio/.*${2:-}" \
  "$data"/events/{dijet,minbias}.pu14.gz "$data"/public/{cms-pfnano,cms/twoprong-sim}.csv.gz \
  "$data"/detectors/{cms50,phase2_200,phase2_vertices}.csv.gz | sed -n '/^Ratios/,$p'
