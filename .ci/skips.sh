#!/usr/bin/env bash
# Fails if a stage's log shows a skipped test that is not expected.
# Usage: .ci/skips.sh STAGE LOG
set -euo pipefail
shopt -s extglob

# is_expected "STAGE TEST[: REASON]". CTest gives no reason.
is_expected() {
  case $1 in
    # They read other people's files, which may not be committed, from ../shared/public.
    *" core:"*"cms_run3 agrees with the weights stored in CMS events as well as CMSSW does") ;;
    *" program_tests:"*"other people's files read with their known counts") ;;
    *" root: CMS's stored weights") ;;
    *"::test_the_processor_on_cms_events: "*" is absent") ;;
    *"::test_nanoaod_on_cms_events: "*" is absent") ;;
    *"::test_a_cms_table_gives_what_was_measured: "*" is absent") ;;
    *"::test_the_stored_weights_of_a_real_file_are_reproduced: "*" is absent") ;;
    *"::test_missing_energy_is_cms_s: "*" is absent") ;;
    *"::test_the_tunes_of_real_tables["*" is absent") ;;
    # The stages `root` and `delphes` run these, and today's copy of the example.
    "cpp root") ;;
    @(python|lowest|newest)" tests/delphes/"*": tests/delphes/run runs these, with real Delphes") ;;
    "released "*" examples/substructure.cpp: it needs FastJet contrib") ;;
    # What these stages leave out on purpose.
    "lowest "*": could not import 'coffea.nanoevents': No module named 'coffea'") ;;
    "newest "*": "@("pythia8mc is not installed"|"needs Pythia")) ;;
    *) return 1 ;;
  esac
}

# The lines of list_skips.py and released.sh, and CTest's list of the tests that did not run.
skips=$(sed -nE -e 's/\x1b\[[0-9;]*m//g' -e 's/^skipped test: //p' \
  -e 's/^\s+[0-9]+ - (.*) \((Skipped|Disabled)\).*/\1/p' "$2")
status=0
while IFS= read -r skip; do
  if [[ -z $skip ]] || is_expected "$1 $skip"; then continue; fi
  echo "This skip is not expected (see .ci/skips.sh): $skip"
  status=1
done <<<"$skips"
exit "$status"
