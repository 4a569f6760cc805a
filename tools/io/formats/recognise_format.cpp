// Tells the formats apart by their first lines.
#include <algorithm>
#include <optional>
#include <utility>

#include "io/formats/csv.hpp"
#include "io/formats/parser.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

// The line as a header, split at the delimiter that makes the most sense of it.
TextHeader read_table_header(std::string_view line, const ReadOptions& options) {
  constexpr std::size_t most_columns = 16384;  // As in a spreadsheet.
  TextHeader best;
  for (const char delimiter : {',', '\t', ';', '|', ' '}) {
    // Blanks also pad the other delimiters and stand within names, so they are the last resort.
    if (delimiter == ' ' && best.columns.count() > 1) break;
    CellSplitter splitter(delimiter);
    if (line.find(delimiter) == npos || !splitter.split(line)) continue;
    if (splitter.cells().size() > most_columns) continue;
    TextHeader header{{{splitter.cells().begin(), splitter.cells().end()}}, delimiter};
    header.columns = match_columns(header.names, options.column_names);
    if (header.columns.count() > best.columns.count()) best = std::move(header);
  }
  return best;
}

// 0 unless the line is nothing but numbers.
std::size_t count_numbers(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words);
  const auto is_number = [](std::string_view word) { return to_number(word).has_value(); };
  return std::all_of(words.begin(), words.end(), is_number) ? words.size() : 0;
}

// "E number particles", or else one or two integers above a long line of numbers.
bool opens_hepevt(std::string_view line, LineReader& lines) {
  if (line[0] == 'E') return count_numbers(line.substr(1)) == 2;
  if (line.find_first_not_of("0123456789 \t") != npos || count_numbers(line) > 2) return false;
  // Empty events may come first.
  std::vector<std::string_view> words;
  std::string_view below = lines.look_ahead().substr(0, 4096);
  while (!below.empty() && words.size() <= 2) {
    const std::string_view next = below.substr(0, below.find_first_of("\r\n"));
    if (count_numbers(next) >= 7) return true;
    split_words(next, words);
    if (count_numbers(next) != words.size()) break;
    below.remove_prefix(std::min(next.size() + 1, below.size()));
  }
  return false;
}

// "0 event trigger", above objects of 11 numbers that count from 1.
bool opens_lhco(std::string_view line, LineReader& lines) {
  if (line[0] != '0' || count_numbers(line) != 3) return false;
  const std::string_view below = trim(lines.look_ahead().substr(0, 256));
  return starts_with(below, "1") &&
         count_numbers(below.substr(0, below.find_first_of("\r\n"))) == 11;
}

// The parser of a generator's file that may open with this line, or null.
std::unique_ptr<Parser> generator_parser(std::string_view line, bool is_first, LineReader& lines) {
  if (starts_with(line, "HepMC::")) return hepmc_parser(lines);
  if (starts_with(line, "<LesHouchesEvents")) return les_houches_parser(lines);
  if (opens_lhco(line, lines)) {
    throw DataError(
        "this is LHCO, a list of jets and leptons that holds no particles to weight; "
        "start from the generator's HepMC file, or from Delphes's ROOT file");
  }
  if (!is_first) return nullptr;
  const std::string lower = to_lower(line);
  const bool is_weight = starts_with(lower, "weight") && count_numbers(line.substr(6)) > 0;
  if (is_weight || lower == "end" || lower == "#end" || starts_with(lower, "#substart") ||
      starts_with(lower, "#ptrapphi")) {
    return momentum_list_parser(lines);
  }
  return opens_hepevt(line, lines) ? hepevt_parser(lines) : nullptr;
}

// NumPy's savetxt writes the header as a comment. But the comments of PU14 and contrib files name
// columns too, so above a line that could be theirs a comment must clearly say otherwise.
bool is_only_comment(const TextHeader& header, std::size_t numbers_below) {
  const bool blank_separated = header.delimiter == ' ' || header.delimiter == '\t';
  const Quantity first = header.columns.quantity_at(0);
  return header.in_comment && (!blank_separated || header.names.size() != numbers_below ||
                               first == Quantity::px || first == Quantity::unused);
}

}  // namespace

std::unique_ptr<EventSource> recognise_format(LineReader& lines, const ReadOptions& options) {
  // A title may name the columns too, so the header is the last line that does before the data.
  std::optional<TextHeader> header;
  std::optional<TextHeader> best_title;
  std::size_t titles = 0;

  while (const auto next = lines.next()) {
    const std::string raw_line(*next);
    const std::string_view line = trim(raw_line);
    if (line.empty()) continue;
    if (auto parser =
            generator_parser(line, titles == 0 && (!header || header->in_comment), lines)) {
      lines.put_back();
      return parser;
    }
    const bool in_comment = line[0] == '#';
    if (in_comment && header && !header->in_comment) {
      lines.put_back();
      break;
    }
    TextHeader candidate = read_table_header(in_comment ? trim(line.substr(1)) : raw_line, options);
    candidate.line = lines.line_number();
    candidate.in_comment = in_comment;
    if (candidate.columns.has_polar() || candidate.columns.has_cartesian()) {
      header = std::move(candidate);
      continue;
    }
    if (in_comment) continue;

    const std::size_t numbers = titles == 0 ? count_numbers(line) : 0;
    if (numbers >= 4 && numbers <= 6 && (!header || is_only_comment(*header, numbers))) {
      lines.put_back();
      return momentum_list_parser(lines);
    }
    if (header) {
      lines.put_back();
      break;
    }
    // A generator's log may be long, and may list particles under a header of its own.
    if (titles == 0 && lines.look_ahead().find("\nHepMC::") != npos) return hepmc_parser(lines);
    if (!best_title || candidate.columns.count() > best_title->columns.count()) {
      best_title = std::move(candidate);
    }
    if (++titles > max_title_lines) break;
  }

  if (header) {
    const std::string line = std::to_string(header->line);
    auto parser = table_parser(lines, *header, options);
    // One line is a title. More may be rows that were sorted above the header.
    if (titles > 1) parser->note("all above the header on line " + line + " was skipped");
    return parser;
  }
  if (!best_title) throw DataError("the file holds no events");
  // It names what the table lacks.
  if (best_title->columns.count() > 0) return table_parser(lines, *best_title, options);
  throw FileError(lines.name(), best_title->line,
                  "the format is not recognised: it is not PU14, FastJet text, HepMC, HEPEVT or "
                  "LHE, and no line names the columns pt, eta, phi or px, py, pz of a table");
}

}  // namespace puppi::io
