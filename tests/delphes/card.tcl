# A bare detector, which starts in a second. Tests add their own modules to it with `weigh`.
set ExecutionPath {PileUpMerger Propagator Vertexing Neutrals TreeWriter}

module PileUpMerger PileUpMerger {
  set MeanPileUp 30
  set VertexDistributionFormula {exp(-(t^2/160e-12^2/2))*exp(-(z^2/0.053^2/2))}
}

module ParticlePropagator Propagator {
  set InputArray PileUpMerger/stableParticles
}

module TrackPileUpSubtractor Vertexing {
  add InputArray Propagator/chargedHadrons leading
  set ZVertexResolution {0.0001}
}

module Calorimeter Neutrals {
  set ParticleInputArray Propagator/neutralParticles
  set TrackInputArray Propagator/muons
  add EnergyFraction {0} {1.0 0.0}
  set ECalResolutionFormula {0.01 * energy}
  for {set i -32} {$i <= 32} {incr i} {add PhiBins [expr {$i * acos(-1) / 32}]}
  for {set i -50} {$i <= 50} {incr i} {add EtaPhiBins [expr {$i * 0.1}] $PhiBins}
}

module TreeWriter TreeWriter {
  add Branch PileUpMerger/vertices Vertex Vertex
  add Branch Propagator/chargedHadrons EFlowTrack Track
  add Branch Neutrals/eflowPhotons EFlowPhoton Tower
}

# Adds a module before the writer, and writes its output as a branch of the same name.
proc weigh {class name settings} {
  module $class $name "
    set TrackInputArray Propagator/chargedHadrons
    set NeutralInputArray Neutrals/eflowPhotons
    set PVInputArray PileUpMerger/vertices
    $settings"
  set ::ExecutionPath [linsert $::ExecutionPath [expr {[llength $::ExecutionPath] - 1}] $name]
  lappend ::TreeWriter::Branch $name/puppiParticles $name ParticleFlowCandidate
}

# With UseCharged, RunPUPPI reads an uninitialised charge, and is no reference.
set Table {
  add EtaMinBin         0     1     2     2     3     3     3
  add EtaMaxBin         1     2     3     3     10    10    10
  add PtMinBin          0     0     0.5   0.5   0     0     0
  add ConeSizeBin       0.2   0.3   0.25  0.35  0.4   0.3   0.3
  add RMSPtMinBin       0.1   0.5   0.2   0.6   0.2   0.2   0.2
  add RMSScaleFactorBin 1     1.2   1     0.9   0.8   1     1
  add NeutralMinEBin    0.2   0.1   0.1   9     0.1   9     9
  add NeutralPtSlope    0.006 0.01  0.002 9     0.002 9     9
  add UseCharged        false false false false false false false
  add ApplyLowPUCorr    true  true  true  true  true  true  true
  add MetricId          5     0     5     1     3     4     2
  add CombId            0     0     0     0     0     1     0
}
