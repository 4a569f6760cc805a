// The inner loop of constituent subtraction (arXiv:1905.03470), one of the study's rivals.
#include <nanobind/nanobind.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "bindings.hpp"
#include "events.hpp"
#include "puppi/detail/base/numbers.hpp"

namespace puppi::python {
namespace {

using GhostGrid = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

struct GhostPair {
  double distance;
  double* particle_pt;
  double* ghost_pt;
};

/// From the closest pair on, the softer of a particle and a ghost is taken from both, in place.
/// The ghosts are at the centres of a grid from -max_eta and from phi = 0. Pairs within `reach` are
/// ordered by their distance times the particle's pT to the power `alpha`.
void subtract_ghosts(const FlatArray<double>& pt, const FlatArray<const double>& eta,
                     const FlatArray<const double>& phi, const GhostGrid& ghosts, double max_eta,
                     double reach, double alpha) {
  if (eta.size() != pt.size() || phi.size() != pt.size() || ghosts.size() == 0) {
    throw std::invalid_argument("the columns differ in length, or there are no ghosts");
  }
  const auto rings = static_cast<int>(ghosts.shape(0));
  const auto slots = static_cast<int>(ghosts.shape(1));
  const double eta_step = 2 * max_eta / rings;
  const double phi_step = 2 * detail::pi / slots;
  std::vector<GhostPair> pairs;
  for (std::size_t i = 0; i < pt.size(); ++i) {
    if (!(pt(i) > 0 && std::abs(eta(i)) < max_eta)) continue;
    // In steps from the first ghost.
    const double x = (eta(i) + max_eta) / eta_step - 0.5;
    const double y = std::remainder(phi(i), 2 * detail::pi) / phi_step - 0.5 + slots;
    const double factor = std::pow(pt(i), 2 * alpha);
    for (int ring = std::max(0, static_cast<int>(x - reach / eta_step));
         ring < rings && ring <= x + reach / eta_step; ++ring) {
      for (int slot = static_cast<int>(y - reach / phi_step); slot <= y + reach / phi_step;
           ++slot) {
        const double square =
            std::pow((ring - x) * eta_step, 2) + std::pow((slot - y) * phi_step, 2);
        double& ghost = ghosts(ring, slot % slots);
        if (square <= reach * reach && ghost > 0)
          pairs.push_back({factor * square, &pt(i), &ghost});
      }
    }
  }
  std::sort(pairs.begin(), pairs.end(),
            [](const GhostPair& a, const GhostPair& b) { return a.distance < b.distance; });
  for (const GhostPair& pair : pairs) {
    const double taken = std::min(*pair.particle_pt, *pair.ghost_pt);
    *pair.particle_pt -= taken;
    *pair.ghost_pt -= taken;
  }
}

}  // namespace

void bind_study(nb::module_& module) { module.def("subtract_ghosts", subtract_ghosts); }

}  // namespace puppi::python
