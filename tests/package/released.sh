#!/usr/bin/env bash
# Runs the examples of each release, as git has them, against today's code.
# Usage: released.sh cpp BUILD_DIR | python PYTHON | root PYTHON_WITH_ROOT
set -euo pipefail

releases=(fab1407 9f0c879 0943270)
kind=$1 tool=$(realpath --no-symlinks "$2")
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# changed PATH...: whether the release's files differ from those of the one before it.
changed() {
  [[ -z $previous ]] || ! git -C "$source" diff --quiet "$previous" "$release" -- "$@"
}

run_cpp() {
  local fastjet
  read -ra fastjet <<<"$(fastjet-config --cxxflags --libs)"
  for example in examples/*.cpp examples/quickstart/*.cpp; do
    [[ -f $example ]] && changed "$example" examples/support || continue
    if grep -q '<fastjet/contrib/' "$example"; then
      echo "skipped test: $release $example: it needs FastJet contrib"
      continue
    fi
    echo "$release $example"
    c++ -std=c++17 -DPUPPI_COMPILED -DPUPPI_SOURCE_DIR="\"$PWD\"" -I"$source/include" "$example" \
      "$tool/libpuppi_compiled.a" "${fastjet[@]}" -o example
    ./example >/dev/null
  done
  PATH=$tool/bin:$PATH sh examples/program.sh
}

run_python() {
  for example in examples/python/0*.py; do
    echo "$release $example"
    local files=()
    if [[ $example == */07_coffea_processor.py ]]; then files=(examples/data/pfnano.root); fi
    MPLBACKEND=Agg "$tool" "$example" "${files[@]}" >/dev/null
  done
}

run_root() {
  if [[ ! -d examples/root ]]; then return; fi
  git -C "$source" archive "$release" tests/root/pyroot.py | tar -x
  ROOT_INCLUDE_PATH=$source/include "$tool" tests/root/pyroot.py \
    'examples/root/jets.C("examples/root/delphes.root")' 2>&1 | tee log
  # A macro that does not compile leaves no trace in the exit status.
  if grep -qE 'error:|Error in <' log; then exit 1; fi
}

previous=""
for release in "${releases[@]}"; do
  if ! git -C "$source" cat-file -e "$release"; then
    echo "This needs the project's history: git fetch --unshallow" >&2
    exit 1
  fi
  mkdir "$work/$release"
  cd "$work/$release"
  git -C "$source" archive "$release" examples | tar -x
  if [[ $release == fab1407 ]]; then
    # It checks the origin rule that 9f0c879 corrected, so it takes the step in docs/promises.md.
    sed -i 's/const \(puppi::OriginRules rules = .*\)/\1 rules.dz_marks_pileup = true;/' \
      examples/05_analysis.cpp
  fi
  "run_$kind"
  previous=$release
done
