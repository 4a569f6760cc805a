// One event as a file gives it, and the choices in reading it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "io/limits.hpp"
#include "io/tables/columns.hpp"
#include "puppi/particle.hpp"

namespace puppi::io {

inline constexpr int leading_vertex = 0;
inline constexpr int no_vertex = -1;

/// What the file says about a particle, beside its momentum.
struct ParticleSource {
  std::size_t line = 0;
  /// Its collision: leading_vertex, a positive number for pileup, or no_vertex.
  int vertex = leading_vertex;
  /// Only if the file gives a charge. Otherwise it follows from the PDG id.
  std::optional<bool> charged{};
  /// Where its cells end in Event::row_text.
  std::size_t row_end = 0;
};

/// In the order of measurement_columns. Each is empty, or has a value or a NaN for each particle.
using MeasuredValues = std::array<std::vector<double>, measurement_columns.size()>;

/// A cell that holds text in place of a measurement.
struct StrayText {
  std::size_t measurement;
  std::size_t line;
  std::string text;
};

struct Event {
  /// Final-state particles in GeV, neutrinos included. Origins are unknown unless the file states
  /// them (Layout::has_origins).
  std::vector<Particle> particles{};
  /// One per particle.
  std::vector<ParticleSource> sources{};
  MeasuredValues measured{};
  std::vector<StrayText> texts{};
  /// The value of a table's npu column.
  std::optional<double> stated_n_pileup{};
  /// The pileup collisions in the event, if the file tells collisions apart. A generator's event
  /// is mostly a single collision, and has 0.
  std::optional<std::size_t> pileup_collisions{};
  /// The line that it starts on. In a binary file, lines count the events.
  std::size_t line = 0;
  /// Its cells under Layout::event_columns, ready for output: CSV, with a comma after each.
  std::string event_cells{};
  /// The cells of all rows. An event with no particle may have one row, which stands for it.
  std::string row_text{};

  /// The pileup count as far as the file tells it.
  std::optional<double> n_pileup() const {
    if (stated_n_pileup || !pileup_collisions) return stated_n_pileup;
    return static_cast<double>(*pileup_collisions);
  }

  /// Particle i's cells under Layout::row_columns, written in the same way.
  std::string_view row_cells(std::size_t i) const {
    const std::size_t begin = i == 0 ? 0 : sources[i - 1].row_end;
    return std::string_view(row_text).substr(begin, sources[i].row_end - begin);
  }
};

enum class Format { table, pu14, contrib, hepmc2, hepmc3, hepevt, lhe, delphes_pileup };

/// What holds for every event of a file.
struct Layout {
  Format format = Format::table;
  bool has_origins = false;
  /// Whether those are the reader's own, from a cut on dz.
  bool origins_from_dz = false;
  /// Whether there are charges or PDG ids.
  bool has_charges = true;
  bool has_vertices = true;
  /// Whether a table's events have their rows apart. They then come in the order of their labels.
  bool is_scattered = false;
  /// Those of Event::measured that are filled.
  std::vector<std::size_t> measurements{};
  /// The columns that identify an event, as CSV text like the cells under them.
  std::string event_columns = "event,";
  /// All of a table's columns, and those that ReadOptions::keep asked for.
  std::vector<std::string> header{};
  std::vector<std::string> row_columns{};
};

/// The columns of a table whose text is kept, for passing on.
enum class KeepColumns {
  none,
  extra,  ///< Those whose values an Event does not hold otherwise.
  all,
};

/// Whose words the advice in messages uses.
enum class Caller { program, python, frame };

struct ReadOptions {
  KeepColumns keep = KeepColumns::none;
  ChosenColumns column_names{};
  /// Events without a label are numbered from here.
  std::size_t first_event_number = 0;
  /// Refuse a file in which nothing tells tracks from neutral particles.
  bool needs_tracks = false;
  /// Hand on a table's NaNs, infinities and negative pT, for BadParticles::drop to deal with.
  bool allow_bad_particles = false;
  /// Otherwise a table's dz and times are columns like any other, unless its origins need them.
  bool needs_measurements = false;
  /// Hold all of a table in memory, in case an event's rows lie far apart.
  bool scattered_rows = false;
  Caller caller = Caller::program;

  /// How the user says that `column` holds the quantity, or with "" that none does.
  std::string naming(Quantity quantity, const std::string& column = "NAME") const {
    if (caller == Caller::program) return "--column " + usual_name(quantity) + '=' + column;
    if (caller == Caller::frame) return "frame.drop(columns=...)";
    return "columns={\"" + usual_name(quantity) + "\": \"" + column + "\"}";
  }
};

/// The reader of one format.
class EventSource {
 public:
  EventSource() = default;
  EventSource(const EventSource&) = delete;
  EventSource& operator=(const EventSource&) = delete;
  virtual ~EventSource() = default;

  /// Fills a fresh event, whose event_cells hold its number, or returns false at the end of the
  /// file. A DataError is a fault of the line read last.
  virtual bool read(Event& event) = 0;

  /// Adds to the notes, unless it is among them.
  void note(const std::string& text) {
    if (std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(text);
  }

  Layout layout;
  std::vector<std::string> notes;
};

inline std::size_t count_pileup_vertices(const Event& event) {
  std::unordered_set<int> vertices;
  for (const ParticleSource& source : event.sources) {
    if (source.vertex > leading_vertex) vertices.insert(source.vertex);
  }
  return vertices.size();
}

/// The mass is kept as given: going through the energy would cost it digits.
inline Particle with_mass(const CartesianParticle& momentum, double mass) {
  Particle particle = to_particle(momentum);
  particle.mass = mass;
  return particle;
}

}  // namespace puppi::io
