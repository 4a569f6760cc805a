// What the command line asks for.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace puppi::cli {

enum class Command { weights, jets, config };

struct MethodOptions {
  std::string preset = "paper";
  std::string config_file;
  std::string model_file;
  bool no_vertices = false;
  bool explain = false;
  bool with_met_weights = false;
};

struct PileupCountOptions {
  std::optional<double> given;
  bool estimate = false;
  std::optional<double> tracks_per_collision;
};

struct SimulationOptions {
  std::string pileup_file;
  double collisions = 0;
  bool poisson = false;
  std::string detector;
  std::optional<double> cell_size;
  std::optional<double> tracker_eta;
  std::uint64_t seed = 1;

  /// Whether the particles that are weighted are other than the input's.
  bool changes_particles() const { return !pileup_file.empty() || !detector.empty(); }
};

struct JetOptions {
  std::string algorithm = "antikt";
  double radius = 0.4;
  double min_pt = 20;
  bool quality = false;
};

struct Options {
  Command command = Command::weights;
  std::vector<std::string> inputs;
  std::map<std::string, std::string> column_names;
  bool scattered_rows = false;
  std::optional<std::uint64_t> max_events;
  std::string output = "-";
  std::string format;
  MethodOptions method;
  PileupCountOptions count;
  SimulationOptions simulation;
  JetOptions jets;
  unsigned threads = 1;
  bool quiet = false;
};

/// The options, or the exit status if help or a usage error was printed instead.
std::variant<Options, int> parse_command_line(int argc, const char* const* argv);

/// "csv", "pu14" or "toml". Throws std::invalid_argument if the output is named as another format.
std::string output_format(const Options& options);

}  // namespace puppi::cli
