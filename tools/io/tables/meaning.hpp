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

class TableMeaning {
 public:
  /// Sets the layout of `table`, which also gets the notes.
  TableMeaning(TableHeader header, const std::string& file, ReadOptions options, EventSource& table)
      : header_(std::move(header)), file_(file), options_(std::move(options)), table_(table) {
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

  /// Turns the cells into values in the library's units, and checks them. Returns the first row
  /// with a fault, or their number. The rows must last while they are added.
  std::size_t take(TypedRows& rows) {
    rows_ = &rows;
    first_fault_ = rows.lines.size();
    for (std::size_t q = 0; q < quantity_count; ++q) {
      if (has(Quantity(q)) && type_of(Quantity(q)) != CellType::label) give_values(Quantity(q));
    }
    for (std::size_t q = 0; q < quantity_count; ++q) {
      if (values_[q] != nullptr) check_and_scale(Quantity(q));
    }
    return first_fault_;
  }

  /// What is wrong with that row.
  const std::string& fault() const { return fault_; }

  /// A label without a particle, which is what pandas makes of an empty list. Where bad particles
  /// are allowed and need no origin, such a row is one of them.
  bool is_empty_row(std::size_t row) const {
    for (std::size_t q = 0; q <= static_cast<std::size_t>(Quantity::origin); ++q) {
      if (Quantity(q) != Quantity::npu && is_measured(value(Quantity(q), row))) return false;
    }
    return has(Quantity::event) && (has(Quantity::origin) || !options_.allow_bad_particles);
  }

  /// For rows of one event that have no fault. Throws a FileError if they contradict it.
  void add_rows(std::size_t begin, std::size_t end, Event& event) const {
    const std::size_t text_before = event.row_text.size() - rows_->text_start(begin);
    event.row_text.append(rows_->text, rows_->text_start(begin),
                          rows_->text_start(end) - rows_->text_start(begin));
    if (event.line == rows_->lines[begin] && end == begin + 1 && is_empty_row(begin)) {
      return read_count(begin, event);
    }
    if (event.particles.empty() && event.line != rows_->lines[begin]) refuse_empty(event.line);
    const std::size_t first = event.particles.size();
    event.particles.resize(first + end - begin);
    event.sources.resize(first + end - begin);
    for (std::size_t row = begin, i = first; row < end; ++row, ++i) {
      Particle& particle = event.particles[i];
      ParticleSource& source = event.sources[i];
      source.line = rows_->lines[row];
      source.row_end = text_before + rows_->text_start(row + 1);
      read_row(row, particle, source);
      // Rows without pT are padding, whose count is mostly 0.
      if (particle.pt != 0 && value(Quantity::npu, row) != event.stated_n_pileup) {
        read_count(row, event);
      }
    }
    for (const std::size_t m : table_.layout.measurements) {
      const double* const values = values_[static_cast<std::size_t>(measurement(m))];
      event.measured[m].insert(event.measured[m].end(), values + begin, values + end);
      const TypedColumn& cells = column(measurement(m));
      for (std::size_t row = begin; row < std::min(end, cells.codes.size()); ++row) {
        if (holds_text(cells, row))
          event.texts.push_back({m, rows_->lines[row], std::string(cells.word(row))});
      }
    }
  }

  /// For what only all of an event's rows can tell.
  void finish(Event& event) {
    const auto has_pt = [](const Particle& p) { return p.pt != 0; };
    if (has(Quantity::npu) && !event.stated_n_pileup && !event.particles.empty() &&
        std::none_of(event.particles.begin(), event.particles.end(), has_pt)) {
      event.stated_n_pileup = 0;
    }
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
  static constexpr Quantity dz = measurement(0);
  static constexpr Quantity dz_error = measurement(1);
  static_assert(measurement_columns[0].name == "dz");

  static CellType type_of(Quantity q) {
    if (q == Quantity::unused) return CellType::unused;
    if (q <= Quantity::npu || is_measurement(q)) return CellType::real;
    return q <= Quantity::origin ? CellType::integer : CellType::label;
  }

  bool has(Quantity q) const { return header_.columns.has(q); }
  std::string name(Quantity q) const { return quote(header_.names[header_.columns[q].position]); }
  TypedColumn& column(Quantity q) const { return rows_->columns[header_.columns[q].position]; }

  // NaN for a cell that is empty or marks a missing value, and without the column.
  double value(Quantity q, std::size_t row) const {
    const double* const values = values_[static_cast<std::size_t>(q)];
    return values != nullptr ? values[row] : not_a_number;
  }

  static bool holds_text(const TypedColumn& cells, std::size_t row) {
    return !is_measured(cells.numbers[row]) && !is_missing(cells.word(row)) &&
           !to_number(cells.word(row));
  }

  void choose_measurements() {
    Layout& layout = table_.layout;
    layout.origins_from_dz =
        options_.needs_tracks && has(dz) && !has(Quantity::origin) && !has(Quantity::vertex);
    if (layout.origins_from_dz) {
      table_.note(
          "there is no origin or vertex column, so the tracks' origins come from a plain cut on " +
          name(dz) + " (to ignore that column, say " + options_.naming(dz, "") + ")");
    }
    for (std::size_t m = 0; m < measurement_columns.size(); ++m) {
      if (!options_.needs_measurements && !makes_origins(measurement(m)))
        header_.columns[measurement(m)] = {};
      if (has(measurement(m))) layout.measurements.push_back(m);
    }
  }

  bool makes_origins(Quantity q) const { return table_.layout.origins_from_dz && q <= dz_error; }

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

  void give_values(Quantity q) {
    TypedColumn& cells = column(q);
    values_[static_cast<std::size_t>(q)] = cells.numbers.data();
    std::vector<double> values;
    for (const std::string& word : cells.words) values.push_back(value_of(q, word));
    for (std::size_t row = 0; row < cells.codes.size(); ++row) {
      const int code = cells.codes[row];
      if (code >= 0) cells.numbers.at(row) = values.at(static_cast<std::size_t>(code));
    }
  }

  // Notes the first row that has text, or a value that does not fit.
  template <class Fits>
  void require(Quantity q, const std::string& otherwise, Fits fits) {
    const TypedColumn& cells = column(q);
    const double* const numbers = cells.numbers.data();
    for (std::size_t row = 0, end = first_fault_; row < end; ++row) {
      if (fits(numbers[row], row) && (is_measured(numbers[row]) || !holds_text(cells, row)))
        continue;
      if (!holds_text(cells, row) && q != Quantity::npu && is_empty_row(row)) continue;
      first_fault_ = row;
      const bool is_text = type_of(q) == CellType::real && holds_text(cells, row);
      fault_ = fault_of(q, row, is_text ? "is not a number" : otherwise);
      return;
    }
  }

  std::string fault_of(Quantity q, std::size_t row, const std::string& problem) const {
    std::string text(column(q).word(row));
    if (text.empty() && is_measured(value(q, row))) append_number(text, value(q, row));
    return "column " + name(q) +
           (text.empty() ? " is empty" : " holds " + quote(text) + ", which " + problem);
  }

  void check_and_scale(Quantity q) {
    if (q == Quantity::origin) {
      require(q, "is none of unknown, leading, pileup, spectator (or 0 to 3)",
              [](double x, std::size_t) { return x >= 0 && x <= 3 && x == static_cast<int>(x); });
    } else if (type_of(q) == CellType::integer) {
      require(q,
              "is not a 32-bit integer; if it means something else, say " + options_.naming(q, ""),
              [](double x, std::size_t) { return to_integer(x) || !is_measured(x); });
    } else if (q == Quantity::charge || q == Quantity::npu) {
      require(q, "is not a finite number", [](double x, std::size_t) { return !std::isinf(x); });
    } else if (q <= Quantity::mass && !options_.allow_bad_particles) {
      // A particle at rest or along the beam has no eta.
      require(q, "is not a finite number", [&](double x, std::size_t row) {
        return detail::is_finite(x) || (q == Quantity::eta && value(Quantity::pt, row) == 0);
      });
      if (q == Quantity::pt)
        require(q, "is negative", [](double x, std::size_t) { return x >= 0; });
    } else if (options_.caller != Caller::python || !is_measurement(q) || makes_origins(q)) {
      // Python reads before it knows the method, and a preset has no use for a measurement.
      require(q, "", [](double, std::size_t) { return true; });
    }
    const bool is_error = ends_with(usual_name(q), "_error");
    const double scale = header_.columns[q].scale;
    if (scale == 1 && !is_error) return;
    for (double& x : column(q).numbers) {
      x = is_error && (x == error_marks[0] || x == error_marks[1]) ? not_a_number : x * scale;
    }
  }

  PUPPI_DETAIL_INLINE void read_row(std::size_t row, Particle& particle,
                                    ParticleSource& source) const {
    const auto at = [&](Quantity q) { return value(q, row); };
    particle.pt = at(Quantity::pt);
    particle.eta = at(Quantity::eta);
    particle.phi = at(Quantity::phi);
    if (!polar_ || has(Quantity::energy)) {
      CartesianParticle p = {at(Quantity::px), at(Quantity::py), at(Quantity::pz)};
      if (polar_) p = to_cartesian(particle);
      if (!polar_) particle = with_mass(p, 0);
      p.e = at(Quantity::energy);
      if (has(Quantity::energy)) particle.mass = to_particle(p).mass;
    }
    if (!is_measured(particle.pt) && is_empty_row(row)) refuse_empty(source.line);
    if (has(Quantity::mass)) particle.mass = at(Quantity::mass);
    if (is_measured(at(Quantity::pdg_id))) particle.pdg_id = static_cast<int>(at(Quantity::pdg_id));
    if (has(Quantity::origin)) particle.origin = Origin(static_cast<int>(at(Quantity::origin)));
    if (is_measured(at(Quantity::charge))) source.charged = at(Quantity::charge) != 0;
    if (has(Quantity::vertex)) {
      source.vertex =
          at(Quantity::vertex) >= 0 ? static_cast<int>(at(Quantity::vertex)) : no_vertex;
    }
    if (table_.layout.origins_from_dz &&
        source.charged.value_or(particle.pdg_id == 0 || sim::is_charged(particle.pdg_id))) {
      particle.origin = origin_from_dz(particle.pt, at(dz), at(dz_error));
    }
  }

  [[noreturn]] void refuse_empty(std::size_t line) const {
    throw FileError(file_, line, "the row's momentum is empty");
  }

  // Real data may have -1 for no count.
  void read_count(std::size_t row, Event& event) const {
    const double count = value(Quantity::npu, row);
    if (!is_measured(count) || count == -1) return;
    if (count >= 0 && !event.stated_n_pileup) {
      event.stated_n_pileup = count;
      return;
    }
    const std::string differs =
        "differs from line " + std::to_string(event.line) +
        "; if these are two events, name the column that tells them apart with " +
        options_.naming(has(Quantity::event) ? Quantity::run : Quantity::event);
    throw FileError(file_, rows_->lines[row],
                    fault_of(Quantity::npu, row, count < 0 ? "is negative" : differs));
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

  TableHeader header_;
  std::string file_;
  ReadOptions options_;
  EventSource& table_;
  bool polar_ = true;
  TypedRows* rows_ = nullptr;
  std::array<const double*, quantity_count> values_{};
  std::size_t first_fault_ = 0;
  std::string fault_;
};

}  // namespace puppi::io
