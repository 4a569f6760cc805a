# Adds PUPPI's candidates, jets and missing energy to any of Delphes's cards with pileup.
# Copy this file beside the card, and end the card with:   source puppi.tcl
# To put the card's own objects on the weights too, add:   switch_to_puppi
# Lines after that can change any setting, such as:        set Puppi::Preset cms_run3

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
    set WeightBranch PuppiWeight
    set WriteQuality true"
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

# Gives the weighted particles to each module that makes jets, isolation, tags from tracks, missing
# energy or HT. It spares the modules that are its arguments, and those with CHS in their names.
# The card's Tcl cannot tell a module's class, so its parameters do.
proc switch_to_puppi {args} {
  foreach module $args {
    if {[puppi_last $::ExecutionPath $module] < 0} {
      error "switch_to_puppi cannot spare $module, which is not in ExecutionPath"
    }
  }
  foreach {array name class} $::TreeWriter::Branch {
    if {$class == "Jet" && ![puppi_finds_jets [puppi_sources $array]]} {
      error "switch_to_puppi cannot follow the branch $name back to a jet finder that sets\
             InputArray and ParameterR, and does not compute rho"
    }
  }
  set ::Puppi::KeepPrompt true
  foreach module $::ExecutionPath {
    if {[puppi_finds_jets $module]} {puppi_feed $module InputArray candidates $args}
    puppi_feed $module ConstituentInputArray candidates $args
    puppi_feed $module IsolationInputArray candidates $args
    set sources [puppi_sources [puppi_get $module IsolationInputArray]]
    if {[puppi_last $sources Puppi] >= 0} {puppi_drop_pileup $module}
    if {[puppi_has $module JetInputArray] && ![puppi_has $module NeutralInputArray]} {
      puppi_feed $module TrackInputArray candidates $args
    }
  }
  foreach {wanted ours} {ScalarHT candidates MissingET candidatesForMET} {
    foreach {array name class} $::TreeWriter::Branch {
      if {$class == $wanted} {puppi_feed [puppi_module $array] InputArray $ours $args}
    }
  }

  # RunPUPPI takes much of a card's time, so it goes unless a branch still needs it.
  set needs_run_puppi 0
  foreach {array name class} $::TreeWriter::Branch {
    if {[puppi_has [puppi_sources $array] EtaMinBin]} {set needs_run_puppi 1}
  }
  set path {}
  foreach module $::ExecutionPath {
    if {$needs_run_puppi || ![puppi_has [puppi_sources $module] EtaMinBin]} {lappend path $module}
  }
  set ::ExecutionPath $path
}

proc puppi_feed {module parameter ours spared} {
  if {[string match *CHS* $module] || [puppi_last $spared $module] >= 0} return
  if {![puppi_has $module $parameter]} return
  set ::${module}::$parameter [puppi_in_place_of [puppi_get $module $parameter] $module $ours]
}

# A lepton or a photon of pileup would be well isolated, now that the rest of its collision is gone.
proc puppi_drop_pileup {isolation} {
  if {[puppi_has PuppiLeptons$isolation *]} return
  puppi_insert $isolation RecoPuFilter PuppiLeptons$isolation "
    set InputArray [puppi_get $isolation CandidateInputArray]
    set OutputArray kept"
  puppi_insert $isolation UniqueObjectFinder PuppiPhotons$isolation "
    set UseUniqueID true
    set InputArray {Puppi/droppedPhotons dropped PuppiLeptons$isolation/kept kept}"
  set ::${isolation}::CandidateInputArray PuppiPhotons$isolation/kept
}

proc puppi_insert {before class name settings} {
  module $class $name $settings
  set ::ExecutionPath [linsert $::ExecutionPath [puppi_last $::ExecutionPath $before] $name]
}

# What a module should read in place of these arrays.
proc puppi_in_place_of {arrays reader ours} {
  set source [puppi_module $arrays]
  if {[llength $arrays] == 1 && [puppi_has $source PdgCode]} {
    # A copy of the filter, as modules that are spared may share it.
    set input [puppi_in_place_of [puppi_get $source InputArray] $reader $ours]
    if {$input == [puppi_get $source InputArray]} {return $arrays}
    set copy Puppi$source$reader
    puppi_insert $reader PdgCodeFilter $copy {}
    foreach name [info vars ::${source}::*] {set ::${copy}::[namespace tail $name] [set $name]}
    set ::${copy}::InputArray $input
    return $copy/[lindex [split [lindex $arrays 0] /] 1]
  }
  set parts [puppi_parts $arrays]
  if {$parts == "other"} {return $arrays}
  if {$parts != "tracks" && $parts != "hadrons photons tracks"} {
    error "switch_to_puppi cannot tell what $reader should read in place of $arrays, which is not\
           just the tracks, or the whole energy flow. To leave it, write: switch_to_puppi $reader"
  }
  if {[puppi_last $::ExecutionPath $reader] < [puppi_last $::ExecutionPath Puppi]} {
    error "switch_to_puppi needs $reader after TrackPileUpSubtractor and EFlowMerger in ExecutionPath"
  }
  if {$parts == "tracks"} {return Puppi/puppiTracks}
  return Puppi/$ours
}

# Which parts of the energy flow the arrays hold. Generated particles and finished objects are
# `other`, and what a module has changed since the calorimeter is `changed`.
proc puppi_parts {arrays} {
  set all {hadrons photons tracks}
  foreach array $arrays {
    set module [puppi_module $array]
    set name [lindex [split $array /] 1]
    set sources [puppi_sources $array]
    set parts changed
    if {[puppi_has $module EtaMinBin] && $name == [puppi_get $module OutputArray]} {
      return $all ;# The cards lead the leptons past RunPUPPI, and add them after it.
    } elseif {![puppi_has $sources *ResolutionFormula] || [puppi_finds_jets $sources] ||
              [puppi_has $sources IsolationInputArray]} {
      set parts other
    } elseif {[puppi_last [puppi_sources Puppi] $module] >= 0 || $module == "TrackPileUpSubtractor"} {
      foreach {pattern held} [list candidates* $all towers $all *racks tracks *hotons photons \
        *NeutralHadrons hadrons ecalTowers {photons tracks} hcalTowers hadrons] {
        if {[string match $pattern $name]} {set parts $held}
      }
    } elseif {[puppi_has $module *] == 2 && $name == [puppi_get $module OutputArray]} {
      set parts [puppi_parts [puppi_get $module InputArray]] ;# It only passes particles on.
    }
    foreach part $parts {set found($part) 1}
  }
  return [lsort [array names found]]
}

# The modules that an array or a module is made from, with its own.
proc puppi_sources {array} {
  set arrays [list $array]
  set modules {}
  for {set i 0} {$i < [llength $arrays]} {incr i} {
    set module [puppi_module [lindex $arrays $i]]
    lappend modules $module
    set inputs {}
    foreach name [info vars ::${module}::*Input*Array] {set inputs [concat $inputs [set $name]]}
    # Some modules name each output after the input that it is made of.
    set place [puppi_last $inputs [lindex [split [lindex $arrays $i] /] 1]]
    if {$place > 0} {set inputs [lindex $inputs [expr {$place - 1}]]}
    foreach input $inputs {
      if {[string match */* $input] && [puppi_last $arrays $input] < 0} {lappend arrays $input}
    }
  }
  return $modules
}

proc puppi_finds_jets {modules} {
  foreach module $modules {
    if {[puppi_last {true 1} [puppi_get $module ComputeRho]] >= 0} continue
    if {[puppi_has $module InputArray] && [puppi_has $module ParameterR]} {return 1}
  }
  return 0
}

proc puppi_module {array} {return [lindex [split [lindex $array 0] /] 0]}

proc puppi_get {module parameter} {
  if {[puppi_has $module $parameter]} {return [set ::${module}::$parameter]}
}

# How many parameters of these modules match the pattern.
proc puppi_has {modules pattern} {
  set count 0
  foreach module $modules {incr count [llength [info vars ::${module}::$pattern]]}
  return $count
}

# The last place in a list of any of the names, or -1. Delphes's Tcl has no lsearch.
proc puppi_last {list names} {
  for {set i [expr {[llength $list] - 1}]} {$i >= 0} {incr i -1} {
    foreach name $names {if {[lindex $list $i] == $name} {return $i}}
  }
  return -1
}

add_puppi
