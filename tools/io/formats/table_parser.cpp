// CSV, TSV and their relatives, as typed columns. What those mean is for tables/meaning.hpp.
#include <algorithm>
#include <limits>
#include <utility>

#include "io/formats/csv.hpp"
#include "io/formats/parser.hpp"
#include "io/formats/table_numbers.hpp"
#include "io/text.hpp"
#include "puppi/detail/base/numbers.hpp"

namespace puppi::io {
namespace {

bool is_number(CellType type) { return type == CellType::real || type == CellType::integer; }

// For the row that was added last. The few words that repeat are stored once.
void add_word(TypedColumn& column, std::string_view word) {
  std::vector<std::string>& words = column.words;
  const std::size_t recent = words.size() - std::min<std::size_t>(words.size(), 4);
  std::size_t code = recent;
  while (code < words.size() && words[code] != word) ++code;
  if (code == words.size()) words.emplace_back(word);
  column.codes.resize(column.numbers.size() - 1, -1);
  column.codes.push_back(static_cast<int>(code));
}

class TextRows : public RowSource {
 public:
  TextRows(LineReader& lines, TextHeader header)
      : lines_(lines), header_(std::move(header)), splitter_(header_.delimiter) {
    for (std::size_t i = 0; i < header_.names.size(); ++i) {
      if (!header_.names[i].empty()) named_columns_ = i + 1;
    }
  }

  bool read(const std::vector<CellType>& types, const std::vector<std::size_t>& kept,
            TypedRows& rows) override {
    rows.part = part_;
    try {
      for (std::size_t count = 0; count < 4096 && rows.text.size() < max_line_bytes; ++count) {
        if (!next_row(types)) return false;
        if (repeats_header()) {
          ++part_;
          break;
        }
        for (std::size_t i = 0; i < types.size(); ++i) {
          if (types[i] != CellType::unused) add_cell(types[i], cell_at(i), rows.columns[i]);
        }
        if (kept.size() == types.size() && keeps_row_verbatim(types)) {
          rows.text.append(splitter_.plain_row()) += ',';
        } else {
          for (const std::size_t i : kept) keep_cell(types[i], i, rows);
        }
        rows.text_ends.push_back(rows.text.size());
        rows.lines.push_back(row_line_);
      }
    } catch (const DataError& error) {
      lines_.fail(error.what());
    }
    return true;
  }

 private:
  std::string_view cell_at(std::size_t position) const {
    const auto& cells = splitter_.cells();
    return position < cells.size() ? cells[position] : std::string_view();
  }

  bool next_row(const std::vector<CellType>& types) {
    while (const auto line = lines_.next()) {
      row_line_ = lines_.line_number();
      if (starts_with(trim(*line), "#") && is_comment(types, *line)) continue;
      if (!splitter_.split(*line)) join_quoted_lines(*line);
      const auto& cells = splitter_.cells();
      std::size_t filled = cells.size();
      while (filled > 0 && cells[filled - 1].empty()) --filled;
      if (filled == 0) continue;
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
  bool is_comment(const std::vector<CellType>& types, std::string_view line) {
    return types[0] != CellType::unused || !splitter_.split(line) ||
           splitter_.cells().size() != header_.names.size();
  }

  // Joined files each bring their own.
  bool repeats_header() const {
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

  void add_cell(CellType type, std::string_view text, TypedColumn& column) {
    std::optional<double> value;
    if (is_number(type) && !text.empty() && !(text[0] >= 'a' && text[0] <= 'z')) {
      value = type == CellType::real ? numbers_.real(text, row_line_)
                                     : numbers_.integer(text, row_line_);
    }
    column.numbers.push_back(value.value_or(std::numeric_limits<double>::quiet_NaN()));
    if (!text.empty() && !detail::is_finite(column.numbers.back())) add_word(column, text);
  }

  // A plain row can only make a formula with a minus sign before text.
  bool keeps_row_verbatim(const std::vector<CellType>& types) const {
    const auto& cells = splitter_.cells();
    if (splitter_.plain_row().empty() || header_.delimiter != ',' || cells.size() != types.size()) {
      return false;
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (!is_number(types[i]) && starts_with(cells[i], "-") && !to_number(cells[i])) return false;
    }
    return true;
  }

  // Numbers are respelled only if they would not read as numbers between commas.
  void keep_cell(CellType type, std::size_t position, TypedRows& rows) const {
    const std::string_view text = cell_at(position);
    const auto is_plain = [&](char c) {
      return is_digit(c) || c == '-' || c == 'e' || (c == '.' && type == CellType::real);
    };
    if (is_number(type) && detail::is_finite(rows.columns[position].numbers.back()) &&
        !std::all_of(text.begin(), text.end(), is_plain)) {
      append_number(rows.text, rows.columns[position].numbers.back());
      rows.text += ',';
    } else if (const auto number = numbers_.with_decimal_point(text)) {
      append_cell(rows.text, *number);
    } else {
      append_cell(rows.text, text);
    }
  }

  LineReader& lines_;
  TextHeader header_;
  CellSplitter splitter_;
  std::size_t named_columns_ = 0;
  TableNumbers numbers_;
  std::string joined_;
  std::size_t row_line_ = 0;
  std::size_t part_ = 0;
};

}  // namespace

std::unique_ptr<EventSource> table_parser(LineReader& lines, const TextHeader& header,
                                          const ReadOptions& options) {
  return table_events(std::make_unique<TextRows>(lines, header), header, lines.name(), options);
}

}  // namespace puppi::io
