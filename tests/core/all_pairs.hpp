// The algorithm written plainly, over all pairs. It shares no code with the library.
#pragma once

#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/config.hpp"
#include "puppi/particle.hpp"

namespace puppi::test {

std::vector<double> all_pairs_weights(const Config& config, const std::vector<Particle>& particles,
                                      double n_pileup, const std::vector<Chi2Term>& extra = {});

// Of the particles whose cones are not empty.
std::vector<double> all_pairs_alphas(const Metric& metric, const std::vector<Particle>& particles);

}  // namespace puppi::test
