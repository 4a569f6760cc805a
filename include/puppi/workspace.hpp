// Memory that a caller can reuse from event to event.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "puppi/detail/base/arena.hpp"
#include "puppi/measurements.hpp"
#include "puppi/particle.hpp"
#include "puppi/result.hpp"

namespace puppi {
namespace detail {
template <class Weighter>
class WeighterCalls;
}  // namespace detail

/// Holds a call's scratch memory and its result. Once it has seen an event as large as the next,
/// a call allocates nothing. It suits any weighter, but only one thread at a time.
class Workspace {
 public:
  /// The bytes that it holds.
  std::size_t capacity() const {
    return arena_.capacity() + measured_.size() * measured_[0].capacity() * sizeof(double) +
           copied_.capacity() * sizeof(Particle) +
           (result_.weights.capacity() + result_.met_weights.capacity()) * sizeof(double) +
           result_.particles.capacity() * sizeof(ParticleDiagnostics) +
           result_.evidence.survivors.capacity() * sizeof(detail::Survivor) +
           result_.evidence.places.capacity() * sizeof(std::uint32_t);
  }

 private:
  template <class Weighter>
  friend class detail::WeighterCalls;

  std::vector<Particle> copied_;
  std::array<std::vector<double>, measurement_columns.size()> measured_;
  detail::Arena arena_;
  Result result_;
};

}  // namespace puppi
