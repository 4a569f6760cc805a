// Compiled twice with different flags, once for each UNIT. The linker then keeps one copy of each
// inline function, so each unit runs a mixture of both.
#include "core/all_pairs.hpp"
#include "core/random_inputs.hpp"
#include "puppi/weighter.hpp"

#ifndef UNIT
#define UNIT plain_unit
#endif

namespace puppi::test {

// The workspace and the weighter cross between the units, so their layouts must agree too.
bool UNIT(const PuppiWeighter& weighter, Workspace& workspace) {
  std::vector<Particle> event = RandomInputs(1).event(1500);
  const std::vector<double> expected = all_pairs_weights(weighter.config(), event, 5);
  const Result& result = weighter(event, 5, workspace);
  for (std::size_t i = 0; i < event.size(); ++i) {
    if (!detail::is_finite(result.weights[i])) return false;
    if (std::abs(result.weights[i] - expected[i]) > 1e-4) return false;
  }
  event[7].eta = detail::bit_cast<double>(~std::uint64_t{0});
  try {
    weighter(event, 5, workspace);
  } catch (const InputError& error) {
    return error.index() == 7U && error.field() == "eta";
  }
  return false;
}

}  // namespace puppi::test
