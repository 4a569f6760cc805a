// The events that the benchmarks run on, and a timed loop over them.
#pragma once

#include <benchmark/benchmark.h>

#include <cstddef>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "io/event.hpp"
#include "puppi/call_options.hpp"
#include "puppi/particle.hpp"
#include "puppi/sim/collision.hpp"

namespace puppi::benchmarks {

struct Event {
  std::vector<Particle> particles;
  double n_pileup = 0;
  io::MeasuredValues measured{};

  bool is_measured() const { return measured != io::MeasuredValues{}; }

  CallOptions options() const {
    CallOptions options;
    for (std::size_t c = 0; c < measured.size(); ++c) {
      options.measurements.*measurement_columns[c].values = measured[c];
    }
    return options;
  }
};

inline std::string short_name(const std::string& input) {
  return input.substr(input.rfind('/') + 1);
}

/// Makes each input when it is first asked for. An input is named "toy_N" (the paper's detector
/// with N pileup collisions), "particles_N" (no cells, and with masses) or is a table's path.
class Inputs {
 public:
  Inputs(const std::string& hard_file, const std::string& pileup_file, std::size_t event_count);

  const std::vector<Event>& operator[](const std::string& name);

 private:
  std::vector<Event> make(const std::string& name) const;

  std::vector<sim::Collision> hard_;
  std::vector<sim::Collision> pileup_;
  std::map<std::string, std::vector<Event>> made_;
  std::mutex mutex_;
};

/// Registers "subject/input". Every run covers all the input's events equally often, and its time
/// is for one of them. `prepare` turns each into the call's argument, and is not timed.
template <class Call, class Prepare = Event (*)(const Event&)>
benchmark::internal::Benchmark* add_case(
    const std::string& subject, const std::string& input, Inputs& inputs, Call call,
    Prepare prepare = [](const Event& event) { return event; }) {
  const auto run = [input, &inputs, call, prepare](benchmark::State& state) {
    const std::vector<Event>& events = inputs[input];
    const auto count = static_cast<benchmark::IterationCount>(events.size());
    std::vector<decltype(prepare(events[0]))> arguments;
    for (const Event& event : events) arguments.push_back(prepare(event));
    while (state.KeepRunningBatch(count)) {
      for (const auto& argument : arguments) benchmark::DoNotOptimize(call(argument));
    }
    double particles = 0;
    for (const Event& event : events) particles += static_cast<double>(event.particles.size());
    state.counters["particles"] = particles / static_cast<double>(count);
  };
  const std::string name = subject + "/" + short_name(input);
  return benchmark::RegisterBenchmark(name.c_str(), run)->Unit(benchmark::kMillisecond);
}

}  // namespace puppi::benchmarks
