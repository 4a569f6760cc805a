// What one thing costs beside another, for the weighters alone.
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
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

void on_threads(int count, const Work& work) {
  std::vector<std::thread> threads;
  for (int k = 0; k < count; ++k) threads.emplace_back(std::cref(work));
  for (std::thread& thread : threads) thread.join();
}

/// Processes share nothing, so they show the most that threads could gain on this machine.
void in_processes(int count, const Work& work) {
  for (int k = 0; k < count; ++k) {
    if (fork() != 0) continue;
    work();
    _exit(0);
  }
  for (int k = 0; k < count; ++k) wait(nullptr);
}

void add_two_over_one(const std::string& name, void (*run)(int, const Work&),
                      const std::function<Work()>& make) {
  const auto pair = [run, make] {
    const Work work = repeated(make());
    return Pair{[=] {
                  run(1, work);
                  run(1, work);
                },
                [=] { run(2, work); }};
  };
  add_ratio(name, pair, wall_seconds);
}

template <class Weighter>
void add_scaling(const std::string& name, const Weighter& weighter, Inputs& inputs) {
  add_ratio("crowded_100000_over_10000/" + name, [weighter] {
    return Pair{weighing(weighter, crowded(100'000)), weighing(weighter, crowded(10'000))};
  });
  const auto make = [weighter, &inputs] { return weighing(weighter, inputs["toy_200"]); };
  add_two_over_one("two_threads_over_one/" + name, on_threads, make);
  add_two_over_one("two_processes_over_one/" + name, in_processes, make);
}

/// The warnings' share of a call, on events that have been read already.
template <class Weighter>
Pair checks_over_call(const Weighter& weighter, const std::vector<Event>& events, bool measured) {
  const auto arenas = std::make_shared<std::vector<detail::Arena>>(events.size());
  std::vector<detail::Event> read;
  for (std::size_t k = 0; k < events.size(); ++k) {
    read.push_back(detail::read_event(events[k].particles, BadParticles::error, (*arenas)[k]));
  }
  const auto checks = [arenas, read, &events, measured] {
    std::vector<Warning> warnings;
    for (std::size_t k = 0; k < events.size(); ++k) {
      const double count = events[k].n_pileup;
      detail::warn_of_input(read[k], count, true, (*arenas)[k], warnings);
      if (!measured) continue;
      detail::warn_of_measurements(read[k], count, events[k].options().measurements, (*arenas)[k],
                                   warnings);
    }
  };
  return {checks, weighing(weighter, events, measured)};
}

}  // namespace

void add_ratio_cases(const std::string& input, Inputs& inputs) {
  const LearnedWeighter learned;
  add_ratio("measured_over_unmeasured/" + short_name(input), [=, &inputs] {
    if (!inputs[input].at(0).is_measured()) return Pair{};
    return Pair{weighing(learned, inputs[input], true), weighing(learned, inputs[input])};
  });
  add_ratio("checks_over_learned/" + short_name(input),
            [=, &inputs] { return checks_over_call(learned, inputs[input], true); });
  add_ratio("checks_over_cms_run3/" + short_name(input), [=, &inputs] {
    return checks_over_call(PuppiWeighter{presets::cms_run3()}, inputs[input], false);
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
}

}  // namespace puppi::benchmarks
