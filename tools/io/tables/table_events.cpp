// Which rows of a table are one event.
#include <algorithm>
#include <deque>
#include <exception>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "io/tables/meaning.hpp"
#include "io/tables/typed_rows.hpp"

namespace puppi::io {
namespace {

// Remembers the latest events, to notice one that comes again, in bounded memory.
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

// Events stream if the first rows show them one after another. Otherwise all wait for the end.
class TableEvents : public EventSource {
 public:
  TableEvents(std::unique_ptr<RowSource> source, TableHeader header, std::string name,
              const ReadOptions& options)
      : source_(std::move(source)),
        name_(std::move(name)),
        options_(options),
        meaning_(std::move(header), name_, options, *this) {
    std::string label_columns;
    for (std::size_t i = 0; i < meaning_.types.size(); ++i) {
      if (meaning_.types[i] != CellType::label) continue;
      labels_.push_back(i);
      append_cell(label_columns, layout.header[i]);
    }
    if (labels_.empty()) {
      note("no event column, so all rows are one event (see " + options.naming(Quantity::event) +
           ")");
    } else {
      layout.event_columns = label_columns;
    }
  }

  bool read(Event& event) override {
    const auto is_in_doubt = [&] {
      return layout.is_scattered || options_.scattered_rows || rows_read_ < rows_to_look_ahead;
    };
    while (!ended_ && (waiting_.size() < 2 || is_in_doubt())) read_rows();
    if (waiting_.empty() && error_) std::rethrow_exception(error_);
    if (waiting_.empty()) return false;
    by_label_.erase(waiting_.front().event.event_cells);
    if (labels_.empty()) waiting_.front().event.event_cells = event.event_cells;
    event = std::move(waiting_.front().event);
    waiting_.pop_front();
    meaning_.finish(event);
    return true;
  }

 private:
  struct Waiting {
    Event event;
    std::size_t part = 0;
  };

  // A fault waits for the events before it, which may be all that the user wants.
  void read_rows() {
    TypedRows rows;
    rows.columns.resize(meaning_.types.size());
    try {
      ended_ = !source_->read(meaning_.types, meaning_.kept, rows);
    } catch (const FileError&) {
      error_ = std::current_exception();
    }
    const std::size_t good = meaning_.take(rows);
    std::size_t row = 0;
    try {
      while (row < rows.lines.size()) {
        find_event(rows, row);
        if (row == good) throw DataError(meaning_.fault());
        Event& event = current_->event;
        check_event_size(event.particles.size() + 1, event.row_text.size());
        const std::size_t room = max_particles_per_event - event.particles.size();
        const std::size_t end = end_of_run(rows, row, std::min(good, row + room));
        meaning_.add_rows(std::exchange(row, end), end, event);
      }
    } catch (const DataError& error) {
      error_ = std::make_exception_ptr(FileError(name_, rows.lines[row], error.what()));
    } catch (const FileError&) {
      error_ = std::current_exception();
    }
    rows_read_ += row;
    if (error_) {
      ended_ = true;
      waiting_.resize(layout.is_scattered || waiting_.empty() ? 0 : waiting_.size() - 1);
    }
    if (ended_ && layout.is_scattered) sort_by_label();
  }

  std::size_t end_of_run(const TypedRows& rows, std::size_t begin, std::size_t end) const {
    for (const std::size_t i : labels_) {
      const TypedColumn& column = rows.columns[i];
      const int code = column.code(begin);
      std::size_t row = begin;
      while (row < end && column.code(row) == code) ++row;
      end = row;
    }
    return end;
  }

  void find_event(const TypedRows& rows, std::size_t row) {
    std::string label;
    for (const std::size_t i : labels_) append_cell(label, rows.columns[i].word(row));
    if (current_ && current_->event.event_cells == label) return;
    const std::size_t position = meaning_.header().columns[Quantity::event].position;
    const std::string_view number = labels_.empty() ? "0" : rows.columns[position].word(row);
    if (number.empty()) throw DataError(layout.header[position] + " is empty");

    const auto found = by_label_.find(label);
    if (found == by_label_.end() && recent_.insert(label)) return start_event(label, rows, row);
    const std::string again = "event " + quote(number) + " comes again after other events";
    if (found != by_label_.end() && found->second->part != rows.part && !options_.scattered_rows) {
      throw DataError(again + " and another header; if it is another event, add a column 'run'");
    }
    if (found == by_label_.end() || has_gone_out()) {
      const bool is_program = options_.caller == Caller::program;
      throw ScatteredRows(name_, rows.lines[row],
                          again + "; relabel it if it is another one, or else sort the rows, or " +
                              (is_program ? "give --scattered-rows" : "read the file whole"));
    }
    current_ = found->second;
    layout.is_scattered = true;
  }

  bool has_gone_out() const { return events_started_ > waiting_.size(); }

  void start_event(const std::string& label, const TypedRows& rows, std::size_t row) {
    by_label_[label] = current_ = &waiting_.emplace_back();
    ++events_started_;
    current_->part = rows.part;
    current_->event.event_cells = label;
    current_->event.line = rows.lines[row];
  }

  // By run, lumi and event, as Python orders the events of a shuffled frame.
  void sort_by_label() {
    std::multimap<std::map<Quantity, std::pair<double, std::string>>, Waiting> sorted;
    CellSplitter cells(',');
    for (Waiting& waiting : waiting_) {
      decltype(sorted)::key_type key;
      cells.split(waiting.event.event_cells);
      for (std::size_t k = 0; k < labels_.size(); ++k) {
        const double number = to_number(cells.cells()[k]).value_or(0);
        key[meaning_.header().columns.quantity_at(labels_[k])] = {is_measured(number) ? number : 0,
                                                                  std::string(cells.cells()[k])};
      }
      sorted.emplace(std::move(key), std::move(waiting));
    }
    waiting_.clear();
    for (auto& entry : sorted) waiting_.push_back(std::move(entry.second));
  }

  std::unique_ptr<RowSource> source_;
  std::string name_;
  ReadOptions options_;
  TableMeaning meaning_;
  std::vector<std::size_t> labels_;

  std::deque<Waiting> waiting_;
  std::unordered_map<std::string, Waiting*> by_label_;
  Waiting* current_ = nullptr;
  RecentEvents recent_;
  std::size_t rows_read_ = 0;
  std::size_t events_started_ = 0;
  std::exception_ptr error_;
  bool ended_ = false;
};

}  // namespace

void check_columns(const TableHeader& header, const std::string& name, const ReadOptions& options) {
  for (std::size_t q = 0; q < quantity_count; ++q) {
    const std::string& fault = header.columns.by_quantity[q].fault;
    if (fault.empty()) continue;
    throw FileError(name, header.line,
                    fault + "; mend the header, or choose with " + options.naming(Quantity(q)));
  }
}

std::unique_ptr<EventSource> table_events(std::unique_ptr<RowSource> source, TableHeader header,
                                          const std::string& name, const ReadOptions& options) {
  const Columns& columns = header.columns;
  if (columns.has_polar() || columns.has_cartesian()) {
    return std::make_unique<TableEvents>(std::move(source), std::move(header), name, options);
  }
  check_columns(header, name, options);
  const bool cartesian = columns.has(Quantity::px) || columns.has(Quantity::py);
  auto missing = static_cast<std::size_t>(cartesian ? Quantity::px : Quantity::pt);
  while (columns.has(Quantity(missing))) ++missing;
  throw FileError(name, header.line,
                  "the table has no " + usual_name(Quantity(missing)) + " column, and needs pt, " +
                      "eta, phi or px, py, pz; if it has another name, give it as " +
                      options.naming(Quantity(missing)));
}

}  // namespace puppi::io
