// Cases that time two pieces of work in turn, so that a busy machine slows both alike.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <functional>
#include <string>
#include <vector>

namespace puppi::benchmarks {

using Work = std::function<void()>;

struct Pair {
  Work numerator;
  Work denominator;
};

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// Registers "ratio/name", which reports the median of 15 ratios, and the least times in ms. `make`
/// is not timed, and gives an empty pair if the case does not apply.
inline void add_ratio(const std::string& name, const std::function<Pair()>& make,
                      double (*clock)() = cpu_seconds) {
  constexpr int turns = 15;
  const auto run = [make, clock](benchmark::State& state) {
    const Pair pair = make();
    const auto time = [clock](const Work& work) {
      const double start = clock();
      work();
      return 1e3 * (clock() - start);
    };
    std::vector<double> above;
    std::vector<double> below;
    std::vector<double> ratios;
    while (state.KeepRunning()) {
      if (!pair.numerator) continue;
      above.push_back(time(pair.numerator));
      below.push_back(time(pair.denominator));
      ratios.push_back(above.back() / below.back());
    }
    if (ratios.empty()) return;
    std::sort(ratios.begin(), ratios.end());
    state.counters["ratio"] = ratios[turns / 2];
    state.counters["numerator_ms"] = *std::min_element(above.begin(), above.end());
    state.counters["denominator_ms"] = *std::min_element(below.begin(), below.end());
  };
  benchmark::RegisterBenchmark(("ratio/" + name).c_str(), run)->Iterations(turns);
}

}  // namespace puppi::benchmarks
