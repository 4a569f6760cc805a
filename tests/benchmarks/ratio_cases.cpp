// What one thing costs beside another, for the weighters alone.
#include <sys/wait.h>
#include <unistd.h>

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
Work weighing(const Weighter& weighter, const std::vector<Event>& events, bool measured = false) {
  return [=] {
    for (const Event& event : events) {
      const CallOptions options = measured ? event.options() : CallOptions{};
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

/// A clock that runs only within `timed`.
double timed_seconds = 0;

void timed(const Work& work) {
  const double start = wall_seconds();
  work();
  timed_seconds += wall_seconds() - start;
}

/// The warnings' share of a call. As in one, each event has just been read.
template <class Weighter>
void add_checks(const std::string& name, const Weighter& weighter, const std::string& input,
                Inputs& inputs, bool measured) {
  const auto checks = [=, &inputs] {
    detail::Arena arena;
    std::vector<Warning> warnings;
    for (const Event& event : inputs[input]) {
      const detail::Event read = detail::read_event(event.particles, BadParticles::error, arena);
      const Measurements given = measured ? event.options().measurements : Measurements{};
      std::vector<Particle> copied;
      detail::checked(event.particles, given, BadParticles::error, copied);
      timed([&] {
        detail::warn_of_input(read, event.n_pileup, true, arena, warnings);
        detail::warn_of_measurements(read, event.n_pileup, given, arena, warnings);
      });
    }
  };
  const auto make = [=, &inputs] {
    return Pair{checks, [calls = weighing(weighter, inputs[input], measured)] { timed(calls); }};
  };
  add_ratio("checks_over_" + name + "/" + short_name(input), make, [] { return timed_seconds; });
}

}  // namespace

void add_ratio_cases(const std::string& input, Inputs& inputs) {
  const LearnedWeighter learned;
  add_ratio("measured_over_unmeasured/" + short_name(input), [=, &inputs] {
    if (!inputs[input].at(0).is_measured()) return Pair{};
    return Pair{weighing(learned, inputs[input], true), weighing(learned, inputs[input])};
  });
  add_checks("learned", learned, input, inputs, true);
  add_checks("cms_run3", PuppiWeighter{presets::cms_run3()}, input, inputs, false);
  add_ratio("learned_over_learned_v3/" + short_name(input), [=, &inputs] {
    return Pair{weighing(learned, inputs[input], true),
                weighing(LearnedWeighter::by_name("learned_v3"), inputs[input], true)};
  });
}

void add_scaling_cases(Inputs& inputs) {
  add_scaling("learned", LearnedWeighter{}, inputs);
  for (const char* name : {"paper", "cms_run3", "delphes_phase2"}) {
    add_scaling(name, PuppiWeighter{presets::by_name(name)}, inputs);
  }
}

}  // namespace puppi::benchmarks
