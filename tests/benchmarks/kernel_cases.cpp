#include <cstddef>
#include <vector>

#include "cases.hpp"
#include "puppi/detail/cones/alphas.hpp"
#include "puppi/weighter.hpp"

#define PUPPI_DETAIL_VECTOR_CODE "benchmarks/peak.inc"
#include "puppi/detail/simd/each_path.inc"

namespace puppi::benchmarks {
namespace {

benchmark::Counter per_second(double per_iteration) {
  return {per_iteration, benchmark::Counter::kIsIterationInvariantRate};
}

/// Two clumps 0.1 apart: every pair is visited, and the rest of the work is negligible.
void time_pairs(benchmark::State& state, const Config& config) {
  constexpr std::size_t count = 8000;
  std::vector<Particle> particles;
  for (std::size_t i = 0; i < count; ++i) particles.push_back({1, 3, i % 2 == 0 ? 1 : 1.1});
  detail::Arena arena;
  const detail::Event event = detail::read_event(particles, BadParticles::error, arena);
  const Metric& metric = config.regions.back().metric;
  const detail::Accuracy accuracy(metric, true);
  while (state.KeepRunning()) {
    const detail::Arena::Scope scope(arena);
    const detail::Alphas alphas(metric, accuracy, event, event.of(Origin::unknown), arena);
    benchmark::DoNotOptimize(alphas.rough());
  }
  state.counters["pairs"] = per_second(count * count);
}

template <bool Divide>
void time_peak(benchmark::State& state) {
  constexpr int rounds = 100000;
  float operand = 1;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(operand);
    detail::with_path(best_simd(), [&](auto path) {
      benchmark::DoNotOptimize(ten_chains(path, std::bool_constant<Divide>{}, operand, rounds));
    });
  }
  state.counters[Divide ? "divisions" : "multiply_adds"] =
      per_second(10.0 * rounds * detail::lanes);
}

}  // namespace

void add_kernel_cases() {
  benchmark::RegisterBenchmark("kernel/cms_run3", time_pairs, presets::cms_run3());
  benchmark::RegisterBenchmark("kernel/paper", time_pairs, presets::paper());
  benchmark::RegisterBenchmark("peak/multiply_add", time_peak<false>);
  benchmark::RegisterBenchmark("peak/divide", time_peak<true>);
}

}  // namespace puppi::benchmarks
