#!/usr/bin/env bash
# The CPU time to compile a file that weighs and clusters, over that of one that only clusters.
# Arguments go to the compiler, such as -I for FastJet's headers.
set -euo pipefail
include=$(cd "$(dirname "$0")/../../include" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cat >clusters.cpp <<'END'
#include <fastjet/ClusterSequence.hh>
#include <vector>
std::vector<fastjet::PseudoJet> jets(const std::vector<fastjet::PseudoJet>& inputs) {
  return fastjet::JetDefinition(fastjet::antikt_algorithm, 0.4)(inputs);
}
END
cat clusters.cpp - >weighs.cpp <<'END'
#include <puppi/fastjet.hpp>
#include <puppi/puppi.hpp>
std::vector<fastjet::PseudoJet> jets(const std::vector<puppi::Particle>& particles) {
  const puppi::PuppiWeighter weighter{puppi::presets::paper()};
  return jets(puppi::to_pseudojets(particles, weighter(particles, 80)));
}
END
sed 's,puppi/fastjet.hpp,puppi/fastjet/adapter.hpp,; s,puppi/puppi.hpp,puppi/weighter.hpp,' \
  weighs.cpp >few_headers.cpp
sed 's,puppi/weighter.hpp,puppi/learned.hpp,; s,PuppiWeighter weighter.*,LearnedWeighter weighter;,' \
  few_headers.cpp >learned.cpp

measure() {
  local TIMEFORMAT="$1 %U %S"
  { time "${CXX:-g++}" -std=c++17 -O2 -I"$include" -c "${@:2}" 2>&3; } 3>&2 2>>seconds.txt
}
for _ in 1 2 3 4 5; do
  measure clusters clusters.cpp "$@"
  measure header-only weighs.cpp "$@"
  measure compiled weighs.cpp -DPUPPI_COMPILED "$@"
  measure compiled-few-headers few_headers.cpp -DPUPPI_COMPILED "$@"
  measure learned-header-only learned.cpp "$@"
  measure learned-compiled learned.cpp -DPUPPI_COMPILED "$@"
done
awk '!($1 in least) || $2 + $3 < least[$1] { least[$1] = $2 + $3 }
     END { for (k in least) printf "%-21s %5.2f s %5.2f\n", k, least[k], least[k] / least["clusters"] }' \
  seconds.txt
