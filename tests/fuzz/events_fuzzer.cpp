// The whole way in: decompression, decoding, recognising the format, and each parser.
#include "../cli/memory_source.hpp"
#include "fuzz_support.hpp"
#include "io/formats/csv.hpp"
#include "io/formats/event_reader.hpp"
#include "io/text.hpp"

namespace {

using namespace puppi;

void check_event(const io::Event& event) {
  fuzz::require(event.sources.size() == event.particles.size(), "one source per particle");
  fuzz::require(event.line > 0, "an event knows its line");
  for (const auto& column : event.measured) {
    fuzz::require(column.empty() || column.size() == event.particles.size(), "one value each");
  }
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    fuzz::require(event.particles[i].pt >= 0, "pT is neither negative nor NaN");
    fuzz::require(event.sources[i].line >= event.line, "a particle lies within its event");
  }
}

void check_passed_on(std::string_view row, std::size_t columns) {
  io::CellSplitter splitter(',');
  fuzz::require(splitter.split(row), "the output's quotes are balanced");
  fuzz::require(splitter.cells().size() == columns + 1, "the output has a cell for each column");
  for (const std::string_view cell : splitter.cells()) {
    const bool formula = cell.find_first_of("=+-@") == 0 && !io::to_number(cell);
    fuzz::require(!formula, "no cell of the output is a formula");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  io::ReadOptions options;
  options.keep = io::KeepColumns::all;
  options.needs_measurements = true;
  options.needs_tracks = size % 2 == 0;
  try {
    io::EventReader reader = test::reader_of(fuzz::as_text(data, size), options);
    while (const auto event = reader.next()) {
      check_event(*event);
      for (std::size_t i = 0; i < event->particles.size(); ++i) {
        check_passed_on(event->row_cells(i), reader.layout().row_columns.size());
      }
    }
  } catch (const io::FileError&) {
  }
  return 0;
}
