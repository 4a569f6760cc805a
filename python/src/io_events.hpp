// A file's events as flat columns, with the origins and pileup counts of the program.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "events.hpp"
#include "io/collisions.hpp"
#include "io/formats/csv.hpp"
#include "io/formats/event_reader.hpp"
#include "io/formats/table_numbers.hpp"

namespace puppi::python {

class FlatEvents {
 public:
  struct Column {
    std::string name;
    std::size_t position;
    std::vector<double> values{};
    /// Its numbers as written, one a line, in case some have more digits than a double.
    std::string text{};
    bool has_long_integer = false;
    /// The cells that are neither numbers nor missing, and the first of them.
    std::size_t words = 0;
    std::string first_word{};
  };

  FlatEvents(io::EventReader& reader, double tracker_reach, bool keep_invisible,
             std::size_t expected_rows)
      : reader_(reader),
        tracker_reach_(tracker_reach),
        keep_invisible_(keep_invisible),
        capacity_(expected_rows) {
    const std::vector<std::string>& names = reader.layout().row_columns;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!names[i].empty()) others.push_back({names[i], i});
    }
  }

  /// False after the last event.
  bool read_next() {
    const std::optional<io::Event> event = reader_.next();
    if (!event) return false;
    const io::Layout& layout = reader_.layout();
    const sim::Collision truth = io::to_collision(*event, layout);
    std::vector<std::size_t> kept;
    kept.reserve(truth.size());
    const auto seen = [&](std::size_t i) {
      return io::observed(*event, layout, truth, i, tracker_reach_);
    };
    for (std::size_t i = 0; i < truth.size(); ++i) {
      if (!keep_invisible_ && !seen(i)) continue;
      kept.push_back(i);
      if (event->row_text.empty()) continue;
      splitter_.split(event->row_cells(i));
      for (Column& column : others) add_cell(column, event->sources[i].line);
    }
    // NumPy's arrays get huge pages, without which the page faults would be most of the reading.
    const bool is_full = counts.empty() || size + kept.size() > capacity_;
    if (is_full) capacity_ = std::max(capacity_, (counts.empty() ? 1 : 2) * (size + kept.size()));
    auto memory = memory_.begin();
    const auto add = [&](const char* name, auto get) {
      using T = decltype(get(0));
      if (is_full) {
        const nb::gil_scoped_acquire locked;
        const nb::object old = particles.attr("get")(name);
        *memory =
            std::copy_n(static_cast<T*>(*memory), size, add_output<T>(particles, name, capacity_)) -
            size;
      }
      T* next = static_cast<T*>(*memory++) + size;
      for (const std::size_t i : kept) *next++ = get(i);
    };
    add("pt", [&](std::size_t i) { return truth[i].pt; });
    add("eta", [&](std::size_t i) { return truth[i].eta; });
    add("phi", [&](std::size_t i) { return truth[i].phi; });
    add("mass", [&](std::size_t i) { return truth[i].mass; });
    add("origin",
        [&](std::size_t i) { return static_cast<int>(seen(i).value_or(Particle{}).origin); });
    add("pdg_id", [&](std::size_t i) { return truth[i].pdg_id; });
    add("vertex", [&](std::size_t i) { return truth[i].vertex; });
    add("charged", [&](std::size_t i) { return truth[i].charged; });
    add("line", [&](std::size_t i) { return static_cast<std::int64_t>(event->sources[i].line); });
    for (const std::size_t m : layout.measurements) {
      add(measurement_columns[m].name.data(), [&](std::size_t i) { return event->measured[m][i]; });
    }
    size += kept.size();
    counts.push_back(static_cast<std::int64_t>(kept.size()));
    texts.insert(texts.end(), event->texts.begin(), event->texts.end());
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

  /// Arrays, whose first `size` values are filled.
  nb::dict particles;
  std::size_t size = 0;
  std::vector<io::StrayText> texts;
  /// A text table's other columns.
  std::vector<Column> others;
  std::vector<std::int64_t> counts;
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
  std::size_t capacity_;
  std::array<void*, 9 + measurement_columns.size()> memory_{};
  io::CellSplitter splitter_{','};
};

}  // namespace puppi::python
