// What the core's tests share. Most reach the weighter through here, so it is compiled once.
#pragma once

#include <string>
#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/particle.hpp"
#include "puppi/presets.hpp"
#include "puppi/result.hpp"

namespace puppi::test {

using Particles = std::vector<Particle>;

Result weigh(const Config& config, const Particles& particles, double n_pileup,
             const CallOptions& options = {});
Result explain(const Config& config, const Particles& particles, double n_pileup);

// The configuration once for each path that can run here.
std::vector<Config> on_every_path(const Config& config);

// Huge if the lengths differ or a value is NaN.
double max_difference(const std::vector<double>& a, const std::vector<double>& b);

// The largest difference from the all-pairs evaluation on any path.
double all_pairs_difference(const Config& config, const Particles& particles, double n_pileup,
                            const std::vector<Chi2Term>& extra = {});

// A leading track of 10 GeV, pileup tracks 1/16, 1/8 and 1/4 from it, and last a neutral of 2 GeV
// at 1/16. For `paper`, pileup's alphas are ln 160, ln 80 and ln 40: the median is ln 80, sigma is
// ln 2, and the neutral lies one sigma above.
Particles one_sigma_event();
inline constexpr double one_sigma_weight = 0.682689492137;

}  // namespace puppi::test
