// A text file's events as flat columns, with the origins and pileup counts of the program.
#pragma once

#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/collisions.hpp"
#include "io/formats/csv.hpp"
#include "io/formats/event_reader.hpp"
#include "io/formats/table_numbers.hpp"
#include "puppi/sim/detector.hpp"

namespace puppi::python {

class FlatEvents {
 public:
  struct Column {
    std::string name;
    /// Among the table's other columns, if it is one of them.
    std::size_t position = io::npos;
    bool is_numeric = true;
    std::vector<double> values{};
  };

  /// Without a list of `extra` columns, all that hold numbers are read.
  FlatEvents(io::EventReader& reader, double tracker_reach, bool keep_invisible,
             const std::optional<std::vector<std::string>>& extra)
      : reader_(reader),
        tracker_reach_(tracker_reach),
        keep_invisible_(keep_invisible),
        extra_is_named_(extra.has_value()) {
    const io::Layout& layout = reader.layout();
    for (const std::string& name : extra.value_or(layout.row_columns)) {
      const std::string prefix = extra ? layout.prefix : "";
      const std::size_t position = io::find_column(layout.row_columns, prefix, name);
      if (position != io::npos && !name.empty()) columns.push_back({name, position});
    }
  }

  /// False after the last event.
  bool read_next() {
    const std::optional<io::Event> event = reader_.next();
    if (!event) return false;
    const bool has_origins = reader_.layout().has_origins;
    const sim::Collision truth = io::to_collision(*event, reader_.layout());
    double& count = counts.emplace_back();
    for (std::size_t i = 0; i < truth.size(); ++i) {
      const sim::TrueParticle& p = truth[i];
      if (!has_origins && !keep_invisible_ && sim::is_invisible(p.pdg_id)) continue;
      const Origin origin =
          has_origins ? event->particles[i].origin : sim::true_origin(p, tracker_reach_);
      auto column = columns.begin();
      for (const double value : {p.pt, p.eta, p.phi, p.mass}) column++->values.push_back(value);
      for (const int value : {static_cast<int>(origin), p.pdg_id, p.vertex, p.charged ? 1 : 0}) {
        column++->values.push_back(value);
      }
      if (column != columns.end()) splitter_.split(event->row_cells(i));
      for (; column != columns.end(); ++column) add_cell(*column, event->sources[i].line);
      ++count;
    }
    n_pileup.push_back(event->n_pileup().value_or(missing));
    labels += event->event_cells + '\n';
    return true;
  }

  std::vector<Column> columns = {{"pt"},     {"eta"},    {"phi"},    {"mass"},
                                 {"origin"}, {"pdg_id"}, {"vertex"}, {"charged"}};
  std::vector<double> counts;
  std::vector<double> n_pileup;
  /// A row of CSV for each event.
  std::string labels;

 private:
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  void add_cell(Column& column, std::size_t line) {
    if (!column.is_numeric) return;
    const std::string_view cell = splitter_.cells()[column.position];
    std::optional<double> value = cell.empty() ? missing : io::to_number(cell);
    // The table's decimal mark may not have shown yet. Only "1,234" is in doubt without it.
    if (!value && cell.find(',') + 4 != cell.size()) value = io::TableNumbers().real(cell, line);
    if (!value && extra_is_named_) {
      throw io::FileError(reader_.name(), line,
                          "column " + io::quote(column.name) + " holds " + io::quote(cell) +
                              ", which is not a number");
    }
    column.is_numeric = value.has_value();
    column.values.push_back(value.value_or(missing));
  }

  io::EventReader& reader_;
  double tracker_reach_;
  bool keep_invisible_;
  bool extra_is_named_;
  io::CellSplitter splitter_{','};
};

}  // namespace puppi::python
