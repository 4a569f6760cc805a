#!/usr/bin/env bash
# Usage: headers.sh COMPILER STANDARD WITH_FASTJET [FLAG...]
# Each header compiles alone, and all of them link from two translation units, with no warning.
set -euo pipefail

compiler=$1 standard=$2 with_fastjet=$3
shift 3
if ! command -v "$compiler" >/dev/null; then
  echo "skipped: $compiler is not installed"
  exit 77
fi

here=$(cd "$(dirname "$0")" && pwd)
include=$here/../../include
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

compile=("$compiler" "-std=c++$standard" -Wall -Wextra -Wconversion -Werror "-I$include" "$@")
headers=$(cd "$include" && find puppi -name '*.hpp' | sort)
core=$(grep -v '^puppi/fastjet' <<<"$headers")
if [[ $with_fastjet == ON ]]; then compile+=(-DWITH_FASTJET); else headers=$core; fi

if (cd "$include" && grep -nE '^ *# *include *[<"](puppi/)?fastjet' $core); then
  echo "the core must not need FastJet"
  exit 1
fi

# Parsing the standard library is most of the cost, so three of the four runs precompile it.
# The fourth is the one that finds a missing standard #include.
precompiled=()
if [[ $compiler$standard != g++17 ]]; then
  grep -rhE '^#include <[a-z_]+>' "$include" | sort -u >standard.hpp
  printf '#ifdef __x86_64__\n#include <immintrin.h>\n#endif\n' >>standard.hpp
  if [[ $compiler == clang++ ]]; then compile+=(-fpch-instantiate-templates); fi
  "${compile[@]}" -x c++-header standard.hpp -o standard.hpp.gch
  precompiled=(-include standard.hpp)
fi

for header in $headers; do
  echo "#include <$header>" >alone.cpp
  "${compile[@]}" ${precompiled[@]+"${precompiled[@]}"} -fsyntax-only alone.cpp
  cat alone.cpp >>all.cpp
done

# A definition that lacks `inline` is in both objects. -r leaves FastJet's own symbols open.
cat all.cpp "$here/instantiate.cpp" >used.cpp
"${compile[@]}" ${precompiled[@]+"${precompiled[@]}"} -c all.cpp used.cpp
"$compiler" -r -nostdlib all.o used.o -o linked.o
echo "$(wc -l <all.cpp) headers compile alone and link together"
