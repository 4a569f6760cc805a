// CSV, TSV and their relatives: one particle a row, with the rows of an event together.
#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_set>
#include <utility>

#include "io/formats/csv.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table_numbers.hpp"
#include "io/text.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/sim/pdg.hpp"

namespace puppi::io {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

bool is_real(Quantity quantity) { return quantity <= Quantity::npu; }

bool labels_events(Quantity quantity) {
  return quantity == Quantity::run || quantity == Quantity::lumi || quantity == Quantity::event;
}

std::optional<Origin> to_origin(std::string_view word) {
  if (word == "unknown") return Origin::unknown;
  if (word == "pileup") return Origin::pileup;
  if (word == "leading") return Origin::leading;
  if (word == "spectator") return Origin::spectator;
  return std::nullopt;
}

constexpr std::size_t index_of(PerParticle<double> Measurements::*values) {
  std::size_t i = 0;
  while (measurement_columns.at(i).values != values) ++i;
  return i;
}

constexpr Quantity dz_quantity = measurement(index_of(&Measurements::dz));

// For the particle that was read last. It is leading within three errors, but at least 0.3 mm, or
// within 1 mm if it has no error. A hard track is too, as pileup is soft.
Origin origin_from_dz(double pt, const MeasuredValues& measured) {
  const double dz = measured[index_of(&Measurements::dz)].back();
  if (!is_measured_dz(dz)) return Origin::unknown;
  const std::vector<double>& errors = measured[index_of(&Measurements::dz_error)];
  const bool has_error = !errors.empty() && is_measured(errors.back());
  const double reach = has_error ? std::max(3 * errors.back(), 0.03) : 0.1;
  return std::abs(dz) < reach || pt > 20 ? Origin::leading : Origin::pileup;
}

// Remembers the latest events, to notice one whose rows are scattered, in bounded memory.
class RecentEvents {
 public:
  // False if it was there already.
  bool insert(const std::string& label) {
    constexpr std::size_t generation_size = 100'000;
    if (newer_.size() == generation_size) older_ = std::exchange(newer_, {});
    const std::size_t hash = std::hash<std::string>{}(label);
    return older_.count(hash) == 0 && newer_.insert(hash).second;
  }

 private:
  std::unordered_set<std::size_t> newer_;
  std::unordered_set<std::size_t> older_;
};

class TableParser : public Parser {
 public:
  TableParser(LineReader& lines, TableHeader header, const ReadOptions& options)
      : Parser(lines),
        header_(std::move(header)),
        options_(options),
        splitter_(header_.delimiter),
        polar_(header_.columns.has_polar() && !prefers_cartesian()) {
    choose_measurements();
    check_columns(header_, lines.name(), options);
    release_redundant_columns();
    std::string label_columns;
    for (std::size_t i = 0; i < header_.names.size(); ++i) {
      const Quantity quantity = quantities_.emplace_back(header_.columns.quantity_at(i));
      if (!header_.names[i].empty()) named_columns_ = i + 1;
      if (labels_events(quantity)) {
        label_positions_.push_back(i);
        append_cell(label_columns, header_.names[i]);
      }
      const bool extra = quantity == Quantity::unused || quantity == Quantity::charge ||
                         (is_measurement(quantity) && options.caller == Caller::program);
      if (options.keep == KeepColumns::all || (options.keep == KeepColumns::extra && extra)) {
        kept_positions_.push_back(i);
        layout.row_columns.push_back(header_.names[i]);
      }
    }
    layout.has_origins = has(Quantity::origin) || layout.origins_from_dz;
    layout.has_charges = has(Quantity::charge) || has(Quantity::pdg_id);
    layout.has_vertices = has(Quantity::vertex);
    if (has(Quantity::event)) {
      layout.event_columns = label_columns;
    } else {
      note("no event column, so all rows are one event (see " + options.naming(Quantity::event) +
           ")");
    }
  }

  bool read(Event& event) override {
    if (!row_waiting_ && !next_row()) return false;
    event.line = row_line_;
    if (has(Quantity::event)) start_labelled_event(event);
    event.particles.reserve(previous_size_);
    event.sources.reserve(previous_size_);
    event.row_text.reserve(previous_bytes_);
    if (stands_for_empty_event()) return read_empty_event(event);
    do {
      add_row(event);
      row_waiting_ = next_row();
    } while (row_waiting_ && has_current_label());
    previous_size_ = event.particles.size();
    previous_bytes_ = event.row_text.size();
    if (has(Quantity::vertex)) event.pileup_collisions = count_pileup_vertices(event);
    return true;
  }

 private:
  bool has(Quantity q) const { return header_.columns.has(q); }
  const std::string& name(Quantity q) const { return header_.names[header_.columns[q].position]; }
  std::string_view cell(Quantity q) const { return cell_at(header_.columns[q].position); }
  std::string_view cell_at(std::size_t position) const {
    const auto& cells = splitter_.cells();
    return position < cells.size() ? cells[position] : std::string_view();
  }

  bool prefers_cartesian() const {
    return options_.column_names.count("px") != 0 && header_.columns.has_cartesian();
  }

  void choose_measurements() {
    layout.origins_from_dz = options_.needs_tracks && has(dz_quantity) && !has(Quantity::origin) &&
                             !has(Quantity::vertex);
    if (layout.origins_from_dz) {
      note("there is no origin or vertex column, so the tracks' origins come from a plain cut on " +
           quote(name(dz_quantity)) + " (to ignore that column, say " +
           options_.naming(dz_quantity, "") + ")");
    }
    for (std::size_t i = 0; i < measurement_columns.size(); ++i) {
      if (!options_.needs_measurements && !layout.origins_from_dz)
        header_.columns[measurement(i)] = {};
      if (has(measurement(i))) layout.measurements.push_back(i);
    }
  }

  // Columns that others make needless are passed on as they are, whatever they hold.
  void release_redundant_columns() {
    for (std::size_t i = 0; i < quantity_count; ++i) {
      const auto q = Quantity(i);
      const bool other_momentum = q <= Quantity::pz && (q <= Quantity::phi) != polar_;
      if (other_momentum || (q == Quantity::energy && has(Quantity::mass)) ||
          (labels_events(q) && !has(Quantity::event)) ||
          (q == Quantity::charge && has(Quantity::origin))) {
        header_.columns[q] = {};
      }
    }
  }

  bool next_row() {
    while (const auto line = lines_.next()) {
      row_line_ = lines_.line_number();
      if (starts_with(trim(*line), "#") && is_comment(*line)) continue;
      if (!splitter_.split(*line)) join_quoted_lines(*line);
      const auto& cells = splitter_.cells();
      std::size_t filled = cells.size();
      while (filled > 0 && cells[filled - 1].empty()) --filled;
      if (filled == 0 || repeats_header()) continue;
      if (filled > header_.names.size() || cells.size() < named_columns_) {
        const bool extra_commas = header_.delimiter == ',' && cells.size() > named_columns_;
        throw DataError("the row has " + std::to_string(cells.size()) +
                        " cells, but the header on line " + std::to_string(header_.line) + " has " +
                        std::to_string(header_.names.size()) +
                        (extra_commas ? "; a comma within a number or a text needs quotes" : ""));
      }
      return true;
    }
    return false;
  }

  // In a first column of free text, "#1" is a value.
  bool is_comment(std::string_view line) {
    return quantities_[0] != Quantity::unused || !splitter_.split(line) ||
           splitter_.cells().size() != header_.names.size();
  }

  // Joined files each bring their own.
  bool repeats_header() const {
    const Quantity first = polar_ ? Quantity::pt : Quantity::px;
    if (cell(first) != name(first)) return false;
    for (std::size_t i = 0; i < header_.names.size(); ++i) {
      if (cell_at(i) != header_.names[i]) return false;
    }
    return true;
  }

  void join_quoted_lines(std::string_view first_line) {
    constexpr std::size_t most_lines = 1000;
    joined_ = first_line;
    while (joined_.size() <= max_line_bytes && lines_.line_number() - row_line_ < most_lines) {
      const auto line = lines_.next();
      if (!line) break;
      joined_.append("\n").append(*line);
      if (line->find('"') != std::string_view::npos && splitter_.split(joined_)) return;
    }
    throw FileError(lines_.name(), row_line_, "a quotation mark is never closed");
  }

  void start_labelled_event(Event& event) {
    if (cell(Quantity::event).empty()) throw DataError(name(Quantity::event) + " is empty");
    label_.clear();
    event.event_cells.clear();
    for (const std::size_t position : label_positions_) {
      label_.emplace_back(cell_at(position));
      append_cell(event.event_cells, label_.back());
    }
    if (!recent_events_.insert(event.event_cells)) {
      throw DataError("event " + quote(cell(Quantity::event)) + " comes again after other " +
                      "events; sort the rows by event, or relabel it if it is another one");
    }
  }

  bool has_current_label() const {
    for (std::size_t i = 0; i < label_.size(); ++i) {
      if (cell_at(label_positions_[i]) != label_[i]) return false;
    }
    return true;
  }

  // A label without a particle, which is what pandas makes of an empty list. Where bad particles
  // are allowed and need no origin, such a row is one of them.
  bool stands_for_empty_event() const {
    if (!has(Quantity::event) || (options_.allow_bad_particles && !has(Quantity::origin))) {
      return false;
    }
    for (std::size_t i = 0; i < quantities_.size(); ++i) {
      const Quantity q = quantities_[i];
      if (q != Quantity::npu && q <= Quantity::origin && !is_missing(cell_at(i))) return false;
    }
    return true;
  }

  bool read_empty_event(Event& event) {
    if (!is_missing(cell(Quantity::npu))) read_n_pileup(event);
    keep_row(event);
    row_waiting_ = next_row();
    if (!row_waiting_ || !has_current_label()) return true;
    throw FileError(lines_.name(), event.line, "the row's momentum is empty");
  }

  void add_row(Event& event) {
    Particle particle = read_momentum();
    particle.pdg_id = integer(Quantity::pdg_id).value_or(0);
    if (has(Quantity::origin)) particle.origin = read_origin();
    ParticleSource source{row_line_};
    if (has(Quantity::vertex)) {
      source.vertex = std::max(integer(Quantity::vertex).value_or(no_vertex), no_vertex);
    }
    if (!is_missing(cell(Quantity::charge))) source.charged = read_charged();
    if (has(Quantity::npu)) read_n_pileup(event);
    for (const std::size_t i : layout.measurements) event.measured[i].push_back(read_measured(i));
    if (layout.origins_from_dz) {
      const bool may_be_track =
          source.charged.value_or(particle.pdg_id == 0 || sim::is_charged(particle.pdg_id));
      if (may_be_track) particle.origin = origin_from_dz(particle.pt, event.measured);
    }
    keep_row(event);
    add_particle(event, particle, source);
  }

  void keep_row(Event& event) {
    if (keeps_row_verbatim()) {
      event.row_text.append(splitter_.plain_row()) += ',';
    } else {
      for (const std::size_t position : kept_positions_) keep_cell(position, event.row_text);
    }
  }

  Particle read_momentum() {
    const auto component = [&](Quantity quantity) {
      return options_.allow_bad_particles ? real(quantity) : finite(quantity);
    };
    Particle particle;
    if (polar_) {
      particle.pt = component(Quantity::pt);
      if (particle.pt < 0 && !options_.allow_bad_particles) refuse(Quantity::pt, "is negative");
      // A particle at rest or along the beam has no eta.
      particle.eta = particle.pt == 0 ? real(Quantity::eta) : component(Quantity::eta);
      particle.phi = component(Quantity::phi);
    }
    CartesianParticle p;
    if (!polar_) {
      p = {component(Quantity::px), component(Quantity::py), component(Quantity::pz)};
      particle = with_mass(p, 0);
    }
    if (has(Quantity::mass)) particle.mass = component(Quantity::mass);
    if (has(Quantity::energy)) {
      if (polar_) p = to_cartesian(particle);
      p.e = component(Quantity::energy);
      particle.mass = to_particle(p).mass;
      if (4 * p.e * p.e < p.px * p.px + p.py * p.py + p.pz * p.pz) {
        note("column " + quote(name(Quantity::energy)) + " holds energies below half the " +
             "momentum, which makes the masses spacelike; if it is no energy, rename it");
      }
    }
    return particle;
  }

  // For an error that it does not know, CMS stores -1 or an infinity.
  double read_measured(std::size_t i) {
    const Quantity quantity = measurement(i);
    const double value = real(quantity);
    const bool is_mark = value == -header_.columns[quantity].scale || value > unbounded;
    return is_mark && ends_with(measurement_columns[i].name, "_error") ? not_a_number : value;
  }

  bool read_charged() {
    const std::string word = to_lower(cell(Quantity::charge));
    return word == "true" || (word != "false" && finite(Quantity::charge) != 0);
  }

  Origin read_origin() {
    const std::string_view word = cell(Quantity::origin);
    if (const auto origin = to_origin(word)) return *origin;
    if (const auto origin = to_origin(to_lower(word))) return *origin;
    const auto code = numbers_.integer(word, row_line_);
    if (code && *code >= 0 && *code <= static_cast<int>(Origin::spectator)) return Origin(*code);
    refuse(Quantity::origin, "is none of unknown, leading, pileup, spectator (or 0 to 3)");
  }

  void read_n_pileup(Event& event) {
    const double n_pileup = finite(Quantity::npu);
    if (n_pileup < 0) refuse(Quantity::npu, "is negative");
    if (event.stated_n_pileup.value_or(n_pileup) != n_pileup) {
      refuse(Quantity::npu,
             "differs from line " + std::to_string(event.line) +
                 (has(Quantity::event)
                      ? " of the same event"
                      : "; if these are two events, name the column that labels them with " +
                            options_.naming(Quantity::event)));
    }
    event.stated_n_pileup = n_pileup;
  }

  double real(Quantity quantity) {
    const std::string_view text = cell(quantity);
    double value = not_a_number;
    if (!text.empty() && !numbers_.read_quickly(text, value)) value = unusual_real(quantity);
    return value * header_.columns[quantity].scale;
  }

  double unusual_real(Quantity quantity) {
    if (const auto value = numbers_.real(cell(quantity), row_line_)) return *value;
    if (is_missing(cell(quantity))) return not_a_number;
    refuse(quantity, "is not a number");
  }

  double finite(Quantity quantity) {
    const double value = real(quantity);
    if (!detail::is_finite(value)) refuse(quantity, "is not a finite number");
    return value;
  }

  // None for a cell that marks a missing value.
  std::optional<int> integer(Quantity quantity) {
    const std::string_view text = cell(quantity);
    if (text.empty()) return std::nullopt;
    if (const auto value = numbers_.integer(text, row_line_)) return value;
    if (is_missing(text)) return std::nullopt;
    refuse(quantity, "is not a 32-bit integer; if it means something else, say " +
                         options_.naming(quantity, ""));
  }

  [[noreturn]] void refuse(Quantity quantity, std::string_view fault) const {
    const std::string_view text = cell(quantity);
    throw DataError(
        "column " + quote(name(quantity)) +
        (text.empty() ? " is empty" : " holds " + quote(text) + ", which " + std::string(fault)));
  }

  // A plain row can only make a formula with a minus sign before text.
  bool keeps_row_verbatim() const {
    const auto& cells = splitter_.cells();
    if (splitter_.plain_row().empty() || header_.delimiter != ',' ||
        options_.keep != KeepColumns::all || cells.size() != header_.names.size()) {
      return false;
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const bool is_text = quantities_[i] > Quantity::origin;
      if (is_text && starts_with(cells[i], "-") && !to_number(cells[i])) return false;
    }
    return true;
  }

  // Numbers are respelled only if they would not read as numbers between commas.
  void keep_cell(std::size_t position, std::string& row) {
    const std::string_view text = cell_at(position);
    const Quantity quantity = quantities_[position];
    const bool is_integer = quantity == Quantity::pdg_id || quantity == Quantity::vertex;
    if (is_real(quantity) || is_integer) {
      const auto is_plain = [](char c) { return is_digit(c) || c == '.' || c == '-' || c == 'e'; };
      const bool plain = std::all_of(text.begin(), text.end(), is_plain);
      const bool is_word = !is_integer && !plain && !numbers_.real(text, row_line_);
      if (is_word || (plain && !(is_integer && text.find('.') != npos))) {
        row += text;
      } else if (is_real(quantity)) {
        append_number(row, numbers_.real(text, row_line_).value());
      } else if (const auto value = integer(quantity)) {
        append_number(row, *value);
      }
      row += ',';
    } else if (const auto number = numbers_.with_decimal_point(text)) {
      append_cell(row, *number);
    } else {
      append_cell(row, text);
    }
  }

  TableHeader header_;
  ReadOptions options_;
  CellSplitter splitter_;
  bool polar_;
  std::vector<Quantity> quantities_;
  std::vector<std::size_t> label_positions_;
  std::vector<std::size_t> kept_positions_;
  std::size_t named_columns_ = 0;

  TableNumbers numbers_;
  RecentEvents recent_events_;
  std::vector<std::string> label_;
  std::string joined_;
  std::size_t row_line_ = 0;
  std::size_t previous_size_ = 0;
  std::size_t previous_bytes_ = 0;
  bool row_waiting_ = false;
};

}  // namespace

std::unique_ptr<Parser> table_parser(LineReader& lines, TableHeader header,
                                     const ReadOptions& options) {
  return std::make_unique<TableParser>(lines, std::move(header), options);
}

}  // namespace puppi::io
