#!/bin/sh
# The commands of docs/quickstart-fastjet.md. Run it from the top of the checkout.
set -eu

# [install]
cmake -S . -B build-library -DBUILD_TESTING=OFF -DPUPPI_BUILD_PROGRAM=OFF
cmake --build build-library
cmake --install build-library --prefix "$HOME/.local"
# [/install]

# [build]
cmake -S examples/quickstart -B build-quickstart -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_PREFIX_PATH="$HOME/.local"
cmake --build build-quickstart
build-quickstart/jets >build-quickstart/jets.csv
# [/build]

# [plot]
python3 examples/quickstart/plot.py build-quickstart/jets.csv build-quickstart/jets.png
# [/plot]

# The paper's weights take away part of what neutral pileup adds to a jet's pT, and the learned ones
# nearly all.
awk -F, '{ sum[$1] += $2 }
  END { chs = sum["chs"]; exit !(sum["paper"] < 0.7 * chs && sum["learned"] ^ 2 < (0.2 * chs) ^ 2) }' \
  build-quickstart/jets.csv
