#!/usr/bin/env bash
# From nothing to a plot: top pairs through Delphes's CMS card at 50 pileup, before and after
# it is switched to PUPPI.
# Run it in the conda environment. Usage: quickstart.sh [NEW_FOLDER]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir "${1:-delphes-quickstart}"
cd "${1:-delphes-quickstart}"
cp "$here"/{minimum_bias.cmnd,top_pairs.cmnd,plot_jets.C} .
trap 'tail -n 5 ./*.log' ERR

echo "Generating pileup collisions"
# [pileup]
DelphesPythia8 "$CONDA_PREFIX/cards/converter_card.tcl" minimum_bias.cmnd MinBias.root &>pileup.log
root2pileup MinBias.pileup MinBias.root &>>pileup.log
# [/pileup]

echo "Running Delphes"
# [card]
cp "$CONDA_PREFIX/cards/delphes_card_CMS_PileUp.tcl" card.tcl
cp "$CONDA_PREFIX/share/puppi/puppi.tcl" .
echo "source puppi.tcl" >>card.tcl
cp card.tcl switched.tcl
echo "switch_to_puppi" >>switched.tcl
# [/card]
echo "set RandomSeed 1" | tee -a card.tcl >>switched.tcl
# Delphes 3.5.1 reads past the end of an array, which can crash it unless the heap is padded.
# [run]
export MALLOC_TOP_PAD_=16000000 MALLOC_MMAP_THRESHOLD_=16000000
DelphesPythia8 card.tcl top_pairs.cmnd top_pairs.root &>delphes.log
DelphesPythia8 switched.tcl top_pairs.cmnd switched.root &>switched.log
# [/run]

# [plot]
root -l -b -q plot_jets.C
# [/plot]
echo "The plot is $PWD/jets.png"
