#include "inputs.hpp"

#include <stdexcept>

#include "cli/read_collisions.hpp"
#include "puppi/sim.hpp"

namespace puppi::benchmarks {
namespace {

std::vector<Event> read_table(const std::string& path, std::size_t most) {
  std::vector<Event> events;
  io::ReadOptions options;
  options.needs_measurements = true;
  io::EventReader reader = io::open_events(path, options);
  while (const auto event = reader.next()) {
    if (!event->stated_n_pileup) throw std::runtime_error(path + " has no npu column");
    events.push_back({event->particles, *event->stated_n_pileup, event->measured});
    if (events.size() == most) break;
  }
  return events;
}

}  // namespace

Inputs::Inputs(const std::string& hard_file, const std::string& pileup_file,
               std::size_t event_count)
    : hard_(io::read_collisions(hard_file, event_count)),
      pileup_(io::read_collisions(pileup_file)) {}

const std::vector<Event>& Inputs::operator[](const std::string& name) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (made_.count(name) == 0) made_[name] = make(name);
  return made_[name];
}

std::vector<Event> Inputs::make(const std::string& name) const {
  if (name.find('.') != std::string::npos) return read_table(name, hard_.size());
  const std::size_t split = name.find('_');
  const double n_pileup = std::stod(name.substr(split + 1));
  const sim::Overlay overlay(pileup_, {n_pileup});
  const sim::Detector detector(name.substr(0, split) == "toy" ? sim::detectors::paper()
                                                              : sim::detectors::particles());
  std::vector<Event> events;
  for (std::size_t i = 0; i < hard_.size(); ++i) {
    events.push_back({detector(overlay(hard_[i], i).particles, i).particles, n_pileup});
  }
  return events;
}

}  // namespace puppi::benchmarks
