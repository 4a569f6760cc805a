#!/bin/sh
# The puppi program on the sample events. It needs `puppi` on the path.
set -eu
data=$(cd "$(dirname "$0")/data" && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"
cp "$data/dijet.pu14" "$data/minbias.pu14" .

# [first]
# Generator events, with pileup and the toy detector, to jets and missing energy
puppi jets dijet.pu14 --pileup minbias.pu14 --collisions 40 --poisson --detector paper \
  --radius 0.7 --min-pt 25 -o jets.csv

# The same events as a table of particles
puppi weights dijet.pu14 --pileup minbias.pu14 --collisions 40 --max-events 2 -o events.csv

# Any table, to its own rows with a weight column
puppi weights events.csv --preset cms_run3 --npu 41 -o weighted.csv
# [/first]

# [learned]
puppi weights events.csv --preset learned --with-met-weights -o learned.csv
# [/learned]

# [configuration]
puppi config --preset cms_run3 -o run3.toml
sed 's/^cone_radius = 0.4/cone_radius = 0.3/' run3.toml >narrow.toml
puppi weights events.csv --config narrow.toml --npu 41 -o narrow.csv
# [/configuration]

test "$(tail -n 1 jets.csv | cut -d, -f1)" = 39
test "$(wc -l <weighted.csv)" = "$(wc -l <events.csv)"
test "$(head -n 1 learned.csv | cut -d, -f11-)" = met_weight,weight
if cmp -s weighted.csv narrow.csv; then
  echo "the edited configuration changed no weight" >&2
  exit 1
fi
