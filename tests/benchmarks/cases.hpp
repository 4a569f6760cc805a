// The groups of benchmarks.
#pragma once

#include <string>

#include "inputs.hpp"

namespace puppi::benchmarks {

/// The all-pairs scan, and each weighter's whole call.
void add_weighter_cases(const std::string& input, Inputs& inputs);

/// SoftKiller, and pileup removal followed by clustering. Only with FastJet.
void add_jet_cases(const std::string& input, Inputs& inputs);

/// Other paths, options and amounts of pileup, on the toy detector.
void add_variant_cases(Inputs& inputs);

/// The cost of dz and times, and of the weights for missing energy.
void add_ratio_cases(const std::string& input, Inputs& inputs);

/// Crowded events, and two threads that share a weighter.
void add_scaling_cases(Inputs& inputs);

/// The kernel's inner loop beside the processor's peak.
void add_kernel_cases();

}  // namespace puppi::benchmarks
