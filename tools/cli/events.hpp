// An event on its way through the program.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/event.hpp"
#include "puppi/sim/overlay.hpp"

namespace puppi::cli {

struct InputFile {
  std::string name;
  io::Layout layout;
};

struct InputEvent {
  std::shared_ptr<const InputFile> file;
  /// Counted over all inputs. It seeds the detector.
  std::uint64_t index = 0;
  io::Event event;
  std::optional<sim::OverlaidEvent> overlaid;
};

/// What the weighter is given.
struct PreparedEvent {
  static constexpr std::ptrdiff_t no_row = -1;

  std::vector<Particle> particles;
  /// Each one's index in the input event, or no_row for overlaid particles and for cells.
  std::vector<std::ptrdiff_t> rows;
  /// Each one's collision, or io::no_vertex.
  std::vector<int> vertices;
  /// Overlaid particles and cells have none.
  io::MeasuredValues measured;
  /// None only if it is neither known nor needed.
  std::optional<double> n_pileup;
  const char* n_pileup_source = "";
  std::size_t invisible = 0;
};

/// Whether the output is the input's own rows, with the weights beside them.
inline bool passes_rows_on(const io::Layout& layout, bool particles_changed) {
  return layout.format == io::Format::table && !particles_changed;
}

}  // namespace puppi::cli
