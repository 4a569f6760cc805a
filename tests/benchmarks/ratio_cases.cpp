// What one thing costs beside another, for the weighters alone.
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "cases.hpp"
#include "puppi/learned.hpp"
#include "puppi/weighter.hpp"
#include "ratios.hpp"

namespace puppi::benchmarks {
namespace {

template <class Weighter>
Work weighing(const Weighter& weighter, const std::vector<Event>& events, bool measured = false,
              bool with_met_weights = false) {
  return [=] {
    for (const Event& event : events) {
      CallOptions options = measured ? event.options() : CallOptions{};
      options.with_met_weights = with_met_weights;
      benchmark::DoNotOptimize(weighter(event.particles, event.n_pileup, options));
    }
  };
}

/// 55% leading tracks and 5% pileup tracks, all within |eta| < 2.5.
std::vector<Event> crowded(std::size_t size) {
  std::mt19937_64 engine(size);
  std::uniform_real_distribution<double> uniform(1e-9, 1);
  Event event{{}, 20};
  for (std::size_t i = 0; i < size; ++i) {
    const double kind = uniform(engine);
    const Origin origin = kind < 0.55  ? Origin::leading
                          : kind < 0.6 ? Origin::pileup
                                       : Origin::unknown;
    event.particles.push_back({0.2 - 0.7 * std::log(uniform(engine)), 5 * uniform(engine) - 2.5,
                               2 * detail::pi * uniform(engine), 0, origin,
                               origin == Origin::unknown ? 22 : 211});
  }
  return {event};
}

/// Often enough that starting a thread for it does not count.
Work repeated(const Work& work) {
  const double start = wall_seconds();
  work();
  const auto rounds = static_cast<int>(0.1 / (wall_seconds() - start)) + 1;
  return [=] {
    for (int round = 0; round < rounds; ++round) work();
  };
}

/// It uses no memory, so it shows the most that two threads can gain on this machine.
void arithmetic() {
  std::array<double, 16> sums{};
  for (int step = 0; step < 1'000'000; ++step) {
    for (double& sum : sums) sum = sum * 0.999 + 1;
    benchmark::DoNotOptimize(sums);
  }
}

void add_threads(const std::string& name, const std::function<Work()>& make) {
  add_ratio(
      "two_threads_over_one/" + name,
      [make] {
        const Work work = repeated(make());
        const Work twice = [work] {
          std::thread(std::cref(work)).join();
          std::thread(std::cref(work)).join();
        };
        const Work together = [work] {
          std::thread first(std::cref(work));
          std::thread second(std::cref(work));
          first.join();
          second.join();
        };
        return Pair{twice, together};
      },
      wall_seconds);
}

template <class Weighter>
void add_scaling(const std::string& name, const Weighter& weighter, Inputs& inputs) {
  add_ratio("crowded_100000_over_10000/" + name, [weighter] {
    return Pair{weighing(weighter, crowded(100'000)), weighing(weighter, crowded(10'000))};
  });
  add_threads(name, [weighter, &inputs] { return weighing(weighter, inputs["toy_200"]); });
}

}  // namespace

void add_ratio_cases(const std::string& input, Inputs& inputs) {
  const LearnedWeighter learned;
  add_ratio("measured_over_unmeasured/" + short_name(input), [=, &inputs] {
    if (!inputs[input].at(0).is_measured()) return Pair{};
    return Pair{weighing(learned, inputs[input], true), weighing(learned, inputs[input])};
  });
  add_ratio("both_weights_over_one/" + short_name(input), [=, &inputs] {
    return Pair{weighing(learned, inputs[input], true, true),
                weighing(learned, inputs[input], true)};
  });
}

void add_scaling_cases(Inputs& inputs) {
  add_scaling("learned", LearnedWeighter{}, inputs);
  for (const char* name : {"paper", "cms_run3", "delphes_phase2"}) {
    add_scaling(name, PuppiWeighter{presets::by_name(name)}, inputs);
  }
  add_threads("arithmetic_alone", [] { return arithmetic; });
}

}  // namespace puppi::benchmarks
