#include "tables.hpp"

#include <cstdio>
#include <memory>
#include <sstream>

namespace puppi::test {
namespace {

std::string read_plain_or_gzip(const std::string& path) {
  const std::string command = "gzip -dcf '" + path + "'";
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  std::string text;
  for (int c = 0; pipe && (c = std::fgetc(pipe.get())) != EOF;) text += static_cast<char>(c);
  return text;
}

std::vector<std::string> split(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line + ",");
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

}  // namespace

std::map<std::string, ReferenceEvent> read_events(const std::string& path,
                                                  const std::string& weight_column) {
  const std::map<std::string, Origin> origins = {{"unknown", Origin::unknown},
                                                 {"leading", Origin::leading},
                                                 {"pileup", Origin::pileup},
                                                 {"spectator", Origin::spectator}};
  std::istringstream lines(read_plain_or_gzip(path));
  std::string line;
  std::getline(lines, line);
  std::map<std::string, std::size_t> columns;
  for (const std::string& name : split(line)) columns.emplace(name, columns.size());

  std::map<std::string, ReferenceEvent> events;
  while (std::getline(lines, line)) {
    const auto cells = split(line);
    const auto cell = [&](const std::string& name) {
      return name.empty() ? name : cells.at(columns.at(name));
    };
    ReferenceEvent& event = events[cells[0]];
    if (columns.count("npu") > 0) event.n_pileup = std::stod(cell("npu"));
    event.particles.push_back({std::stod(cell("pt")), std::stod(cell("eta")),
                               std::stod(cell("phi")), std::stod(cell("mass")),
                               origins.at(cell("origin")), std::stoi(cell("pdg_id"))});
    event.expected.push_back(cell(weight_column).empty() ? -1 : std::stod(cell(weight_column)));
  }
  return events;
}

}  // namespace puppi::test
