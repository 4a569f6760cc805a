# Adds PUPPI's candidates, jets and missing energy to any of Delphes's cards with pileup.
# Copy this file beside the card, and end the card with:   source puppi.tcl
# Lines after that can change any setting, such as:        set Puppi::Preset cms_run3
# The card's own branches stay as they are.

proc add_puppi {} {
  foreach needed {TrackPileUpSubtractor EFlowMerger TreeWriter} {
    if {[info vars ::${needed}::*] == "" || [puppi_last $::ExecutionPath $needed] < 0} {
      error "puppi.tcl needs the module $needed: source it at the end of a card with pileup"
    }
  }
  # The subtractor marks the pileup tracks in its input, and leaves them out of its output.
  set tracks [lindex $::TrackPileUpSubtractor::InputArray 0]
  set vertices PileUpMerger/vertices
  catch {set vertices $::TrackPileUpSubtractor::VertexInputArray}
  set neutrals {}
  set branches [list $vertices Vertex Vertex $tracks EFlowTrack Track]
  foreach array $::EFlowMerger::InputArray {
    if {[string match *track* [string tolower $array]]} continue
    lappend neutrals $array
    if {[string match *Photons $array]} {lappend branches $array EFlowPhoton Tower}
    if {[string match *NeutralHadrons $array]} {lappend branches $array EFlowNeutralHadron Tower}
  }
  if {[llength $neutrals] != 2 || [llength $branches] != 12} {
    error "puppi.tcl expects the neutrals of EFlowMerger to be eflowPhotons and\
           eflowNeutralHadrons, but they are {$neutrals}: add a PuppiModule to the card yourself"
  }
  set radius 0.4
  catch {set radius $::GenJetFinder::ParameterR}

  module Merger PuppiNeutralMerger "
    set InputArray {$neutrals}
    set OutputArray neutrals"
  module PuppiModule Puppi "
    set TrackInputArray $tracks
    set NeutralInputArray PuppiNeutralMerger/neutrals
    set PVInputArray $vertices
    set OutputArray candidates
    set OutputArrayMET candidatesForMET
    set WeightBranch PuppiWeight"
  module FastJetFinder PuppiJetFinder "
    set InputArray Puppi/candidates
    set OutputArray jets
    set JetAlgorithm 6
    set ParameterR $radius
    set JetPTMin 15.0"
  module Merger PuppiMET "
    set InputArray Puppi/candidatesForMET
    set MomentumOutputArray momentum"

  # As early as they can run, so that the card's later modules can be given their output.
  set place [expr {1 + [puppi_last $::ExecutionPath {TrackPileUpSubtractor EFlowMerger}]}]
  set ::ExecutionPath \
    [linsert $::ExecutionPath $place PuppiNeutralMerger Puppi PuppiJetFinder PuppiMET]

  # What puppi.read and puppi-study need, unless the card writes it. Some cards filter Particle.
  set written {}
  foreach {array name class} $::TreeWriter::Branch {
    lappend written $name
    if {$name == "Particle" && [string match Delphes/* $array]} {lappend written StableParticle}
  }
  lappend branches Delphes/stableParticles StableParticle GenParticle \
    Puppi/candidates PuppiCandidate ParticleFlowCandidate \
    PuppiJetFinder/jets PuppiJet Jet \
    PuppiMET/momentum PuppiMET MissingET
  foreach {array name class} $branches {
    if {[puppi_last $written $name] < 0} {lappend ::TreeWriter::Branch $array $name $class}
  }
}

# The last place in a list of any of the names, or -1. Delphes's Tcl has no lsearch.
proc puppi_last {list names} {
  for {set i [expr {[llength $list] - 1}]} {$i >= 0} {incr i -1} {
    foreach name $names {if {[lindex $list $i] == $name} {return $i}}
  }
  return -1
}

add_puppi
