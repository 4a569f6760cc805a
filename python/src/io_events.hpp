// A file's events as flat columns, with the origins and pileup counts of the program.
#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/collisions.hpp"
#include "io/formats/csv.hpp"
#include "io/formats/event_reader.hpp"
#include "io/formats/table_numbers.hpp"

namespace puppi::python {

class FlatEvents {
 public:
  struct Column {
    std::string name;
    /// Among the table's other columns, if it is one of them.
    std::size_t position = io::npos;
    std::vector<double> values{};
    /// Its numbers as written, one a line, in case some have more digits than a double.
    std::string text{};
    bool has_long_integer = false;
    /// The cells that are neither numbers nor missing, and the first of them.
    std::size_t words = 0;
    std::string first_word{};
  };

  FlatEvents(io::EventReader& reader, double tracker_reach, bool keep_invisible)
      : reader_(reader), tracker_reach_(tracker_reach), keep_invisible_(keep_invisible) {
    const io::Layout& layout = reader.layout();
    for (const std::size_t i : layout.measurements) {
      columns.push_back({std::string(measurement_columns[i].name)});
    }
    for (std::size_t i = 0; i < layout.row_columns.size(); ++i) {
      if (!layout.row_columns[i].empty()) columns.push_back({layout.row_columns[i], i});
    }
  }

  /// False after the last event.
  bool read_next() {
    const std::optional<io::Event> event = reader_.next();
    if (!event) return false;
    const io::Layout& layout = reader_.layout();
    const sim::Collision truth = io::to_collision(*event, layout);
    double& count = counts.emplace_back();
    for (std::size_t i = 0; i < truth.size(); ++i) {
      const std::optional<Particle> seen = io::observed(*event, layout, truth, i, tracker_reach_);
      if (!seen && !keep_invisible_) continue;
      const sim::TrueParticle& p = truth[i];
      const auto origin = static_cast<int>(seen ? seen->origin : Origin::unknown);
      auto column = columns.begin();
      for (const double value : {p.pt, p.eta, p.phi, p.mass}) column++->values.push_back(value);
      for (const int value : {origin, p.pdg_id, p.vertex, p.charged ? 1 : 0}) {
        column++->values.push_back(value);
      }
      for (const std::size_t m : layout.measurements)
        column++->values.push_back(event->measured[m][i]);
      if (column != columns.end()) splitter_.split(event->row_cells(i));
      for (; column != columns.end(); ++column) add_cell(*column, event->sources[i].line);
      ++count;
    }
    n_pileup.push_back(event->n_pileup().value_or(missing));
    labels.push_back(values_of(event->event_cells));
    return true;
  }

  /// Of a row as Event and Layout hold it.
  std::vector<std::string> values_of(std::string_view row) {
    splitter_.split(row);
    std::vector<std::string> values;
    for (const std::string_view cell : splitter_.cells())
      values.emplace_back(io::without_guard(cell));
    values.pop_back();
    return values;
  }

  std::vector<Column> columns = {{"pt"},     {"eta"},    {"phi"},    {"mass"},
                                 {"origin"}, {"pdg_id"}, {"vertex"}, {"charged"}};
  std::vector<double> counts;
  std::vector<double> n_pileup;
  std::vector<std::vector<std::string>> labels;

 private:
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  static std::optional<double> to_value(std::string_view cell, std::size_t line) {
    if (io::is_missing(cell)) return missing;
    if (const auto value = io::to_number(cell)) return value;
    const std::string word = io::to_lower(cell);
    if (word == "true" || word == "false") return word == "true" ? 1 : 0;
    // The table's decimal mark may not have shown yet. Only "1,234" is in doubt without it.
    return cell.find(',') + 4 != cell.size() ? io::TableNumbers().real(cell, line) : std::nullopt;
  }

  void add_cell(Column& column, std::size_t line) {
    const std::string_view cell = io::without_guard(splitter_.cells()[column.position]);
    const std::optional<double> value = to_value(cell, line);
    if (!value && column.words++ == 0) {
      column.first_word = detail::placed(reader_.name(), line,
                                         "column " + io::quote(column.name) + " holds " +
                                             io::quote(cell) + ", which is not a number");
    }
    column.values.push_back(value.value_or(missing));
    if (column.words > 0) return;
    constexpr double exact_up_to = 0x1p53;
    column.has_long_integer |= std::abs(column.values.back()) >= exact_up_to &&
                               cell.find_first_not_of("-0123456789") == io::npos;
    column.text.append(io::is_missing(cell) ? "" : cell) += '\n';
  }

  io::EventReader& reader_;
  double tracker_reach_;
  bool keep_invisible_;
  io::CellSplitter splitter_{','};
};

}  // namespace puppi::python
