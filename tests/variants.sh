#!/usr/bin/env bash
# Runs the tests under the sanitizers, under other floating-point flags, and on ARM.
# Usage: tests/variants.sh [sanitize|thread|fast_math|mixed_flags|arm]...   With none, all of them.
# Needs clang with its runtime, g++-aarch64-linux-gnu and qemu-user. Builds in build-ci/ or $CI_DIR.
set -euo pipefail
cd "$(dirname "$0")/.."
out=${CI_DIR:-$PWD/build-ci}
jobs=$(getconf _NPROCESSORS_ONLN) # nproc would follow OMP_NUM_THREADS, which CI sets to 1.

# build NAME "FLAGS" "TARGETS" [CMAKE ARGUMENTS...]
build() {
  local folder=$out/$1 flags=$2 targets=$3
  shift 3
  cmake -S . -B "$folder" --log-level=WARNING -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="$flags" \
    -DCMAKE_UNITY_BUILD=ON -DPUPPI_BUILD_EXAMPLES=OFF "$@"
  # shellcheck disable=SC2086
  cmake --build "$folder" --parallel "$jobs" --target $targets
}

# run NAME PATTERN [EXCEPT]: the tests whose names match.
run() {
  (cd "$out/$1" && ctest --parallel "$jobs" --output-on-failure --no-tests=error --progress \
    -R "$2" -E "NOT_BUILT|compile error${3:+|$3}")
}

# As a Release build, it optimises the libraries but not the tests.
variant_sanitize() {
  build sanitize "-O1 -fsanitize=address,undefined -fno-sanitize-recover=all -DPUPPI_DETAIL_POISON_ARENA" \
    "core learned sim_tests test_analysis test_fastjet program_tests" -DCMAKE_CXX_COMPILER=clang++ \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE=
  run sanitize "^(core|learned|sim_tests|test_analysis|test_fastjet|program_tests):"
}

# Only the tests that start threads. This build also stands in for compilers with no vector types.
variant_thread() {
  build thread "-O0 -fsanitize=thread -DPUPPI_TEST_THREAD_SANITIZER -DPUPPI_DETAIL_PLAIN_QUADS" \
    "core learned program_tests" -DCMAKE_CXX_COMPILER=clang++
  run thread "threads|reference weights on small events"
}

variant_fast_math() {
  build fast_math "-O2 -ffast-math -march=native" "core learned"
  run fast_math "^(core|learned):"
}

variant_mixed_flags() {
  local folder=$out/mixed_flags
  local compile=(clang++ -std=c++17 -Iinclude -Itests -c)
  mkdir -p "$folder"
  "${compile[@]}" -O2 -ffast-math -march=native -DUNIT=fast_unit tests/mixed_flags/unit.cpp \
    -o "$folder/fast.o" &
  "${compile[@]}" -O0 tests/mixed_flags/unit.cpp -o "$folder/plain.o"
  "${compile[@]}" -O0 tests/mixed_flags/main.cpp -o "$folder/main.o"
  "${compile[@]}" -O1 tests/core/all_pairs.cpp -o "$folder/all_pairs.o"
  wait $!
  # The first object's copies win.
  clang++ "$folder"/{fast,plain,main,all_pairs}.o -o "$folder/fast_first"
  clang++ "$folder"/{plain,fast,main,all_pairs}.o -o "$folder/plain_first"
  "$folder/fast_first"
  "$folder/plain_first"
}

# Emulation is slow, so this leaves out the large files and what only tests the physics.
variant_arm() {
  build arm "-O1" "core learned" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_EXE_LINKER_FLAGS=-static \
    -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 -DPUPPI_WITH_FASTJET=OFF \
    -DPUPPI_BUILD_PROGRAM=OFF -DPUPPI_WARNINGS_AS_ERRORS=ON -DPUPPI_SHARED_DIR="$out/nothing"
  run arm "^(core|learned):" "better than any preset|plain weighter|a displaced jet"
}

if (($# == 0)); then set -- sanitize thread fast_math mixed_flags arm; fi
for variant in "$@"; do
  start=$SECONDS
  "variant_$variant"
  echo "--- $variant passed in $((SECONDS - start)) s"
done
