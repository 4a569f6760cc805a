// Runs the program as a user does, in a scratch folder.
#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include "io/formats/csv.hpp"
#include "reading.hpp"

namespace puppi::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// Commands find `puppi` on their path, the samples in the current folder, and real events at
/// $HARD and $MINBIAS.
class Shell {
 public:
  Shell() : root_((std::filesystem::temp_directory_path() / "puppi-test-XXXXXX").string()) {
    REQUIRE(::mkdtemp(root_.data()) != nullptr);
    std::filesystem::copy(source_path("tests/cli/data"), root_ + "/work",
                          std::filesystem::copy_options::recursive);
  }
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell() { std::filesystem::remove_all(root_); }

  Outcome run(const std::string& command) const {
    std::ofstream(root_ + "/script")
        << "PATH='" PUPPI_PROGRAM_DIR "':$PATH\n"
        << "HARD='" << source_path("examples/data/dijet.pu14") << "'\n"
        << "MINBIAS='" << source_path("examples/data/minbias.pu14") << "'\n"
        << "IFS=\n"  // These paths may hold spaces.
        << command << '\n';
    const std::string line = "cd '" + root_ + "/work' && sh ../script </dev/null >../out 2>../err";
    const int status = std::system(line.c_str());
    return {WEXITSTATUS(status), file_text(root_ + "/out"), file_text(root_ + "/err")};
  }

  /// The standard output of a command that must succeed.
  std::string output(const std::string& command) const {
    const Outcome outcome = run(command);
    INFO(command << '\n' << outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  }

  std::string path(const std::string& name) const { return root_ + "/work/" + name; }
  void write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name), std::ios::binary) << text;
  }

 private:
  std::string root_;
};

inline std::vector<std::string> column(const std::string& csv, const std::string& name) {
  std::istringstream lines(csv);
  std::string line;
  io::CellSplitter splitter(',');
  const auto& cells = splitter.cells();
  std::getline(lines, line);
  splitter.split(line);
  const auto index =
      static_cast<std::size_t>(std::find(cells.begin(), cells.end(), name) - cells.begin());
  std::vector<std::string> values;
  while (std::getline(lines, line) && splitter.split(line)) values.emplace_back(cells.at(index));
  return values;
}

inline std::vector<double> numbers(const std::string& csv, const std::string& name) {
  std::vector<double> values;
  for (const std::string& cell : column(csv, name)) values.push_back(std::stod(cell));
  return values;
}

}  // namespace puppi::test
