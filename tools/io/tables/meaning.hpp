// All the physics of a table: which columns count, their units and marks, origins and the count.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/csv.hpp"
#include "io/tables/typed_rows.hpp"
#include "puppi/detail/input/event.hpp"
#include "puppi/sim/pdg.hpp"

namespace puppi::io {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// For an error that it does not know, CMS stores -1 or an infinity.
inline constexpr std::array<double, 2> error_marks = {-1, std::numeric_limits<double>::infinity()};

/// The number that a word stands for in a column of this quantity, or NaN.
inline double value_of(Quantity quantity, std::string_view word) {
  const std::string lower = to_lower(trim(word));
  for (const Origin origin : detail::all_origins) {
    if (quantity == Quantity::origin && lower == to_string(origin)) return static_cast<int>(origin);
  }
  const bool may_be_flag = quantity == Quantity::charge || quantity == Quantity::vertex;
  if (may_be_flag && (lower == "true" || lower == "false")) return lower == "true" ? 1 : 0;
  return to_number(lower).value_or(not_a_number);
}

/// A track is leading within three errors, but at least 0.3 mm, or within 1 mm if it has no error.
/// A hard track is too, as pileup is soft.
inline Origin origin_from_dz(double pt, double dz, double error) {
  if (!is_measured_dz(dz)) return Origin::unknown;
  const double reach = is_measured(error) ? std::max(3 * error, 0.03) : 0.1;
  return std::abs(dz) < reach || pt > 20 ? Origin::leading : Origin::pileup;
}

/// A fault of a row throws a DataError.
class TableMeaning {
 public:
  /// Sets the layout of `table`, which also gets the notes.
  TableMeaning(TableHeader header, const std::string& file, ReadOptions options, EventSource& table)
      : header_(std::move(header)), options_(std::move(options)), table_(table) {
    polar_ = header_.columns.has_polar() &&
             !(options_.column_names.count("px") != 0 && header_.columns.has_cartesian());
    choose_measurements();
    check_columns(header_, file, options_);
    release_redundant_columns();
    Layout& layout = table.layout;
    layout.header = header_.names;
    for (std::size_t i = 0; i < header_.names.size(); ++i) {
      const Quantity q = header_.columns.quantity_at(i);
      types.push_back(type_of(q));
      const bool extra = q == Quantity::unused || q == Quantity::charge ||
                         (is_measurement(q) && options_.caller == Caller::program);
      if (options_.keep == KeepColumns::all || (options_.keep == KeepColumns::extra && extra)) {
        kept.push_back(i);
        layout.row_columns.push_back(header_.names[i]);
      }
    }
    layout.has_origins = has(Quantity::origin) || layout.origins_from_dz;
    layout.has_charges = has(Quantity::charge) || has(Quantity::pdg_id);
    layout.has_vertices = has(Quantity::vertex);
  }

  const TableHeader& header() const { return header_; }

  /// Gives the words their values. The rows must last while they are read.
  void take(TypedRows& rows) {
    for (std::size_t q = 0; q < quantity_count; ++q) {
      const std::size_t position = header_.columns.by_quantity[q].position;
      if (position == npos || types[position] == CellType::label) continue;
      TypedColumn& column = rows.columns[position];
      columns_[q] = &column;
      std::vector<double> values = {not_a_number};
      for (const std::string& word : column.words) values.push_back(value_of(Quantity(q), word));
      for (std::size_t row = 0; row < column.codes.size(); ++row) {
        const int code = column.codes[row];
        if (code >= 0) column.numbers[row] = values.at(static_cast<std::size_t>(code) + 1);
      }
    }
  }

  /// False if the row has a label but no particle, which is what pandas makes of an empty list.
  bool add_row(std::size_t row, ParticleSource source, Event& event) {
    row_ = row;
    if (event.particles.empty() && stands_for_empty_event()) {
      read_count(event);
      return false;
    }
    Particle particle = read_momentum();
    particle.pdg_id = integer(Quantity::pdg_id, 0);
    if (has(Quantity::origin)) particle.origin = read_origin();
    if (has(Quantity::vertex))
      source.vertex = std::max(integer(Quantity::vertex, no_vertex), no_vertex);
    if (is_measured(real(Quantity::charge))) source.charged = finite(Quantity::charge) != 0;
    // Rows without pT are padding, whose count is mostly 0.
    if (particle.pt != 0) read_count(event);
    for (const std::size_t m : table_.layout.measurements) read_measured(m, source.line, event);
    if (table_.layout.origins_from_dz &&
        source.charged.value_or(particle.pdg_id == 0 || sim::is_charged(particle.pdg_id))) {
      const std::vector<double>& errors = event.measured[dz_index + 1];
      particle.origin = origin_from_dz(particle.pt, event.measured[dz_index].back(),
                                       errors.empty() ? not_a_number : errors.back());
    }
    check_event_size(event.particles.size() + 1, event.row_text.size());
    event.particles.push_back(particle);
    event.sources.push_back(source);
    return true;
  }

  /// For what only all of an event's rows can tell.
  void finish(Event& event) {
    if (has(Quantity::vertex) && !event.particles.empty()) count_collisions(event);
    if (!has(Quantity::energy)) return;
    // An energy below half the momentum.
    const auto is_spacelike = [](const Particle& p) {
      return p.mass < -0.866 * p.pt * std::cosh(p.eta);
    };
    const auto count = std::count_if(event.particles.begin(), event.particles.end(), is_spacelike);
    if (2 * static_cast<std::size_t>(count) > event.particles.size()) {
      table_.note("column " + name(Quantity::energy) + " holds energies below half the momentum, " +
                  "which makes the masses spacelike; if it is no energy, rename it");
    }
  }

  /// What to ask of the source.
  std::vector<CellType> types;
  std::vector<std::size_t> kept;

 private:
  static constexpr std::size_t dz_index = 0;
  static_assert(measurement_columns[dz_index].name == "dz");

  static CellType type_of(Quantity q) {
    if (q == Quantity::unused) return CellType::unused;
    if (q <= Quantity::npu || is_measurement(q)) return CellType::real;
    return q <= Quantity::origin ? CellType::integer : CellType::label;
  }

  bool has(Quantity q) const { return header_.columns.has(q); }
  std::string name(Quantity q) const { return quote(header_.names[header_.columns[q].position]); }
  const TypedColumn& column(Quantity q) const { return *columns_[static_cast<std::size_t>(q)]; }

  void choose_measurements() {
    constexpr Quantity dz = measurement(dz_index);
    Layout& layout = table_.layout;
    layout.origins_from_dz =
        options_.needs_tracks && has(dz) && !has(Quantity::origin) && !has(Quantity::vertex);
    if (layout.origins_from_dz) {
      table_.note(
          "there is no origin or vertex column, so the tracks' origins come from a plain cut on " +
          name(dz) + " (to ignore that column, say " + options_.naming(dz, "") + ")");
    }
    for (std::size_t m = 0; m < measurement_columns.size(); ++m) {
      if (!options_.needs_measurements && !makes_origins(m)) header_.columns[measurement(m)] = {};
      if (has(measurement(m))) layout.measurements.push_back(m);
    }
  }

  bool makes_origins(std::size_t m) const {
    return table_.layout.origins_from_dz && m <= dz_index + 1;
  }

  // Columns that others make needless are passed on as they are, whatever they hold.
  void release_redundant_columns() {
    for (std::size_t i = 0; i < quantity_count; ++i) {
      const auto q = Quantity(i);
      const bool other_momentum = q <= Quantity::pz && (q <= Quantity::phi) != polar_;
      if (other_momentum || (q == Quantity::energy && has(Quantity::mass)) ||
          (type_of(q) == CellType::label && !has(Quantity::event)) ||
          (q == Quantity::charge && has(Quantity::origin))) {
        header_.columns[q] = {};
      }
    }
  }

  // Where bad particles are allowed and need no origin, such a row is one of them.
  bool stands_for_empty_event() const {
    if (!has(Quantity::event) || (options_.allow_bad_particles && !has(Quantity::origin))) {
      return false;
    }
    for (std::size_t i = 0; i <= static_cast<std::size_t>(Quantity::origin); ++i) {
      const auto q = Quantity(i);
      if (q != Quantity::npu && has(q) && is_measured(real(q))) return false;
    }
    return true;
  }

  Particle read_momentum() const {
    const auto component = [&](Quantity quantity) {
      return options_.allow_bad_particles ? real(quantity) : finite(quantity);
    };
    Particle particle;
    CartesianParticle p;
    if (polar_) {
      particle.pt = component(Quantity::pt);
      if (particle.pt < 0 && !options_.allow_bad_particles) refuse(Quantity::pt, "is negative");
      // A particle at rest or along the beam has no eta.
      particle.eta = particle.pt == 0 ? real(Quantity::eta) : component(Quantity::eta);
      particle.phi = component(Quantity::phi);
    } else {
      p = {component(Quantity::px), component(Quantity::py), component(Quantity::pz)};
      particle = with_mass(p, 0);
    }
    if (has(Quantity::mass)) particle.mass = component(Quantity::mass);
    if (has(Quantity::energy)) {
      if (polar_) p = to_cartesian(particle);
      p.e = component(Quantity::energy);
      particle.mass = to_particle(p).mass;
    }
    return particle;
  }

  void read_measured(std::size_t m, std::size_t line, Event& event) const {
    const Quantity quantity = measurement(m);
    const double value = column(quantity).numbers[row_];
    // Python reads before it knows the method, and a preset has no use for the column.
    if (options_.caller == Caller::python && !makes_origins(m) && holds_text(quantity)) {
      event.texts.push_back({m, line, std::string(column(quantity).word(row_))});
      return event.measured[m].push_back(not_a_number);
    }
    const bool is_mark = (value == error_marks[0] || value == error_marks[1]) &&
                         ends_with(measurement_columns[m].name, "_error");
    event.measured[m].push_back(is_mark ? not_a_number : real(quantity));
  }

  Origin read_origin() const {
    const double code = column(Quantity::origin).numbers[row_];
    if (code >= 0 && code <= 3 && code == static_cast<int>(code))
      return Origin(static_cast<int>(code));
    refuse(Quantity::origin, "is none of unknown, leading, pileup, spectator (or 0 to 3)");
  }

  // Real data may have -1 for no count.
  void read_count(Event& event) const {
    const double count = real(Quantity::npu);
    if (count == event.stated_n_pileup || !is_measured(count) || count == -1) return;
    if (finite(Quantity::npu) < 0) refuse(Quantity::npu, "is negative");
    if (event.stated_n_pileup) {
      const bool has_labels = has(Quantity::event);
      refuse(Quantity::npu,
             "differs from line " + std::to_string(event.line) +
                 (has_labels ? " of the same event; if these are two events, add a column 'run'"
                             : "; if these are two events, name the column that labels them with " +
                                   options_.naming(Quantity::event)));
    }
    event.stated_n_pileup = count;
  }

  // A flag, such as Delphes's IsRecoPU, gives origins as a vertex does, but no count.
  void count_collisions(Event& event) {
    std::array<std::size_t, 3> rows{};  // At the leading vertex, at vertex 1, and at the others.
    for (const ParticleSource& source : event.sources) {
      if (source.vertex >= 0) ++rows[static_cast<std::size_t>(std::min(source.vertex, 2))];
    }
    if (rows[0] == 0 && rows[1] + rows[2] >= 20 && options_.needs_tracks &&
        !has(Quantity::origin)) {
      table_.note("an event has no 0 in column " + name(Quantity::vertex) + ", so no track is " +
                  "leading; if the vertices count from 1, subtract 1");
    }
    const auto is_pileup = [](const Particle& p) { return p.origin == Origin::pileup; };
    const std::string lower = to_lower(name(Quantity::vertex));
    const bool is_flag = starts_with(lower, "'is") || ends_with(lower, "pu'") ||
                         ends_with(lower, "pileup'") || ends_with(lower, "flag'");
    if (rows[2] == 0 && is_flag) return;
    if (rows[1] + rows[2] == 0 &&
        std::any_of(event.particles.begin(), event.particles.end(), is_pileup))
      return;
    event.pileup_collisions = count_pileup_vertices(event);
    constexpr std::size_t most_in_a_collision = 400;
    if (rows[2] == 0 && rows[1] > most_in_a_collision && !event.stated_n_pileup) {
      table_.note("column " + name(Quantity::vertex) + " may be a flag, as one pileup vertex has " +
                  "hundreds of particles. The pileup count is then not 1: give it yourself");
    }
  }

  bool holds_text(Quantity quantity) const {
    const TypedColumn& cells = column(quantity);
    return cells.code(row_) >= 0 && !is_measured(cells.numbers[row_]) &&
           !is_missing(cells.word(row_));
  }

  // NaN for a cell that is empty or marks a missing value, and without the column.
  double real(Quantity quantity) const {
    if (!has(quantity)) return not_a_number;
    if (holds_text(quantity)) refuse(quantity, "is not a number");
    return column(quantity).numbers[row_] * header_.columns[quantity].scale;
  }

  double finite(Quantity quantity) const {
    const double value = real(quantity);
    if (!detail::is_finite(value)) refuse(quantity, "is not a finite number");
    return value;
  }

  int integer(Quantity quantity, int if_missing) const {
    if (!has(quantity)) return if_missing;
    const double value = column(quantity).numbers[row_];
    if (const auto whole = to_integer(value)) return *whole;
    if (!is_measured(value) && !holds_text(quantity)) return if_missing;
    refuse(quantity, "is not a 32-bit integer; if it means something else, say " +
                         options_.naming(quantity, ""));
  }

  [[noreturn]] void refuse(Quantity quantity, std::string_view fault) const {
    std::string text(column(quantity).word(row_));
    const double value = column(quantity).numbers[row_];
    if (text.empty() && is_measured(value)) append_number(text, value);
    throw DataError(
        "column " + name(quantity) +
        (text.empty() ? " is empty" : " holds " + quote(text) + ", which " + std::string(fault)));
  }

  TableHeader header_;
  ReadOptions options_;
  EventSource& table_;
  bool polar_ = true;
  std::array<const TypedColumn*, quantity_count> columns_{};
  std::size_t row_ = 0;
};

}  // namespace puppi::io
