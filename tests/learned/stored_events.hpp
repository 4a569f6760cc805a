// The events of data/events.txt, and the ways in which each is given to a weighter.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "puppi/call_options.hpp"
#include "puppi/particle.hpp"

namespace puppi::test {

struct StoredEvent {
  CallOptions options() const { return {false, {}, {dz, dz_error, dt, dt_error}}; }

  std::string name{};
  std::vector<Particle> particles{};
  std::vector<double> dz{}, dz_error{}, dt{}, dt_error{};
};

inline std::vector<StoredEvent> stored_events() {
  const std::string path = PUPPI_SOURCE_DIR "/tests/learned/data/events.txt";
  const auto unmeasured = detail::bit_cast<double>(std::uint64_t{0x7ff8} << 48U);
  std::ifstream file(path);
  std::vector<StoredEvent> events;
  std::size_t size = 0;
  for (std::string name; file >> name >> size;) {
    StoredEvent& event = events.emplace_back(StoredEvent{name, std::vector<Particle>(size)});
    for (Particle& p : event.particles) {
      int origin = 0;
      file >> p.pt >> p.eta >> p.phi >> p.mass >> origin >> p.pdg_id;
      p.origin = static_cast<Origin>(origin);
      for (auto* column : {&event.dz, &event.dz_error, &event.dt, &event.dt_error}) {
        std::string cell;
        file >> cell;
        column->push_back(cell == "-" ? unmeasured : std::stod(cell));
      }
    }
  }
  if (!file.eof()) throw std::runtime_error(path + " cannot be read");
  return events;
}

// What the weighter is told of an event.
struct View {
  StoredEvent of(StoredEvent event) const {
    if (!has_dz) event.dz.clear();
    if (!has_dz || !has_errors) event.dz_error.clear();
    if (!has_times) event.dt.clear();
    if (!has_times || !has_errors) event.dt_error.clear();
    for (Particle& p : event.particles) {
      if (!has_origins) p.origin = Origin::unknown;
    }
    return event;
  }

  const char* name;
  bool has_dz;
  bool has_times;
  bool has_errors;
  bool has_origins;
};

inline constexpr std::array<View, 7> views = {{
    {"no_measurements", false, false, false, true},
    {"dz", true, false, true, true},
    {"dz_without_errors", true, false, false, true},
    {"times", false, true, true, true},
    {"dz_and_times", true, true, true, true},
    {"dz_and_times_without_errors", true, true, false, true},
    {"dz_and_times_without_origins", true, true, true, false},
}};

}  // namespace puppi::test
