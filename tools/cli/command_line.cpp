// From the program's arguments to Options.
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <iostream>
#include <stdexcept>
#include <thread>
#include <utility>

#include "cli/method.hpp"
#include "cli/options.hpp"
#include "io/tables/columns.hpp"
#include "io/text.hpp"
#include "puppi/learned.hpp"
#include "puppi/sim/detector_config.hpp"
#include "puppi/version.hpp"

namespace puppi::cli {
namespace {

constexpr int usage_error = 2;
constexpr const char* inspect_advice = "The Python package does this: python -m puppi inspect FILE";

// CLI11 wraps no line, and its lists of choices and conflicts alone would overfill them.
class NarrowHelp : public CLI::Formatter {
 public:
  std::string make_option(const CLI::Option* option, bool is_positional) const override {
    constexpr std::size_t indent = 28;
    constexpr std::size_t width = 80;
    std::string text;
    std::string line = "  " + make_option_name(option, is_positional);
    if (option->get_expected_min() > 0) line += ' ' + option->get_type_name();
    std::vector<std::string_view> words;
    io::split_words(option->get_description(), words);
    for (const std::string_view word : words) {
      const bool name_is_long =
          text.empty() && word.data() == words[0].data() && line.size() > indent;
      if (name_is_long || line.size() + 1 + word.size() > width)
        text += std::exchange(line, "") + '\n';
      line.resize(std::max(line.size(), indent) + 1, ' ');
      line += word;
    }
    return text + line + '\n';
  }
};

template <class Names>
CLI::Option* add_choice(CLI::App& command, const char* flag, std::string& value,
                        const std::string& help, const Names& names) {
  return command.add_option(flag, value, help + ". One of " + io::join(names))
      ->type_name("NAME")
      ->check(CLI::IsMember(std::vector<std::string>(names.begin(), names.end())).description(""));
}

template <class Number>
CLI::Option* add_number(CLI::App& command, const char* flag, const char* placeholder, Number& value,
                        const char* help, double low, double high) {
  // CLI::Range lets a NaN through, and prints its limits with six decimals.
  const auto check = [=](const std::string& text) {
    const auto number = io::to_number(text);
    std::string fault;
    if (number && *number >= low && *number <= high) return fault;
    io::append_number(fault = io::quote(text) + " is not a number from ", low);
    io::append_number(fault += " to ", high);
    return fault;
  };
  return command.add_option(flag, value, help)->type_name(placeholder)->check(check);
}

template <class Paths>
CLI::Option* add_file(CLI::App& command, const char* flag, Paths& value, const char* help) {
  // An unset shell variable must not pass for an option that was left out.
  const auto check = [](const std::string& text) {
    return std::string(text.empty() ? "the file name is empty" : "");
  };
  return command.add_option(flag, value, help)->type_name("FILE")->check(check);
}

void add_method(CLI::App& command, MethodOptions& method, bool offer_learned) {
  command.option_defaults()->group("Method");
  CLI::Option* const preset = add_choice(command, "-p,--preset", method.preset, "Default: paper",
                                         method_names(offer_learned));
  CLI::Option* const config =
      add_file(command, "-c,--config", method.config_file, "Instead, a file from `puppi config`")
          ->excludes(preset);
  command.add_flag("--no-vertices", method.no_vertices,
                   "Use no tracks, and calibrate on all particles (heavy ions)");
  if (!offer_learned) return;
  add_file(command, "--model", method.model_file, "Learned weights from a model of your own")
      ->excludes(config);
  command.add_flag(
      "--with-met-weights", method.with_met_weights,
      "Also the weights for missing energy: as the column met_weight, or for the met of `jets`");
}

void add_pileup_count(CLI::App& command, PileupCountOptions& count) {
  command.option_defaults()->group(
      "Pileup count (default: what the file tells, plus the collisions overlaid)");
  CLI::Option* const given =
      add_number(command, "-n,--npu", "N", count.given, "Use this for every event", 0, 1e6);
  CLI::Option* const estimate =
      command.add_flag("--estimate-npu", count.estimate, "Estimate it from the pileup tracks")
          ->excludes(given);
  add_number(command, "--tracks-per-collision", "X", count.tracks_per_collision,
             "Of your tracker, for the estimate", 0.01, 1e6)
      ->needs(estimate);
}

void add_simulation(CLI::App& command, SimulationOptions& simulation) {
  command.option_defaults()->group("Simulation");
  CLI::Option* const pileup =
      add_file(command, "--pileup", simulation.pileup_file, "Overlay collisions from this file");
  pileup->needs(add_number(command, "--collisions", "N", simulation.collisions,
                           "How many on each event; --pileup needs it", 0, 5000)
                    ->needs(pileup));
  command.add_flag("--poisson", simulation.poisson, "Draw that number, with N as its mean")
      ->needs(pileup);
  CLI::Option* const detector = add_choice(command, "--detector", simulation.detector,
                                           "Apply a toy detector", sim::detectors::names);
  add_number(command, "--cell-size", "X", simulation.cell_size,
             "Of its calorimeter; 0 for no cells", 0, 2)
      ->needs(detector);
  add_number(command, "--tracker-eta", "X", simulation.tracker_eta,
             "Charged particles within this |eta| are tracks. Default: to suit the method", 0, 100);
  add_number(command, "--seed", "N", simulation.seed, "Default: 1", 0, 1e19);
}

void add_output(CLI::App& command, Options& options) {
  add_file(command, "-o,--output", options.output,
           "Default: standard output. Compressed if it ends in .gz or .zst");
}

void add_event_options(CLI::App& command, Options& options, std::vector<std::string>& columns) {
  add_file(command, "inputs", options.inputs,
           "CSV, TSV, PU14, FastJet text, HepMC, HEPEVT, LHE or Delphes's .pileup; plain, gzip or "
           "zstd. Default: - "
           "for standard input");
  add_output(command, options);
  command.add_option("--column", columns, "Say which column of a table holds a quantity")
      ->type_name("QUANTITY=NAME")
      ->allow_extra_args(false);
  command.add_flag("--scattered-rows", options.scattered_rows,
                   "Hold a table in memory, as an event's rows lie far apart");
  add_number(command, "--max-events", "N", options.max_events, "Stop after this many", 1, 1e19);
  add_number(command, "-j,--threads", "N", options.threads, "Default: 1. 0 for one on each core", 0,
             1024);
  command.add_flag("-q,--quiet", options.quiet, "Print only warnings and errors");
  add_method(command, options.method, true);
  add_pileup_count(command, options.count);
  add_simulation(command, options.simulation);
}

void add_jet_options(CLI::App& command, JetOptions& jets) {
  add_choice(command, "-a,--algorithm", jets.algorithm, "Default: antikt",
             std::array{"antikt", "kt", "cambridge"})
      ->transform(
          CLI::Transformer({{"anti-kt", "antikt"}, {"anti_kt", "antikt"}, {"ca", "cambridge"}},
                           CLI::ignore_case)
              .description(""));
  add_number(command, "-R,--radius", "R", jets.radius, "Default: 0.4", 0.001, 1000);
  add_number(command, "--min-pt", "PT", jets.min_pt, "In GeV. Default: 20", 0, 1e9);
  command.add_flag(
      "--quality", jets.quality,
      "Add how far each jet and the missing energy can be trusted. Needs learned_v4 or later");
}

io::ChosenColumns to_column_names(const std::vector<std::string>& arguments) {
  io::ChosenColumns names;
  try {
    for (const std::string& argument : arguments) {
      const std::size_t equals = argument.find('=');
      if (equals == io::npos) throw std::invalid_argument(io::quote(argument) + " has no =");
      names[argument.substr(0, equals)] = argument.substr(equals + 1);
    }
    io::check_chosen(names);
  } catch (const std::invalid_argument& error) {
    throw CLI::ValidationError("--column QUANTITY=NAME", error.what());
  }
  return names;
}

// What CLI11 cannot express: defaults and conflicts that depend on values.
void complete(Options& options, const CLI::App& command) {
  try {
    options.format = output_format(options);
  } catch (const std::invalid_argument& error) {
    throw CLI::ValidationError("--output", error.what());
  }
  if (options.command == Command::config) return;
  MethodOptions& method = options.method;
  if (!method.model_file.empty()) {
    if (command.count("--preset") == 0) method.preset = "learned";
    if (method.preset != "learned" && method.preset != "learned_met") {
      throw CLI::ValidationError("--model", "is for --preset learned or learned_met only");
    }
  }
  if (is_learned_name(method.preset) && method.no_vertices) {
    throw CLI::ValidationError("--no-vertices", "the learned weights need tracks");
  }
  const SimulationOptions& simulation = options.simulation;
  if (!simulation.poisson && !io::to_integer(simulation.collisions)) {
    throw CLI::ValidationError("--collisions", "must be a whole number, unless with --poisson");
  }

  if (options.inputs.empty()) {
    if (::isatty(STDIN_FILENO) != 0) throw CLI::RequiredError("An input file");
    options.inputs = {"-"};
  }
  const auto piped = std::count(options.inputs.begin(), options.inputs.end(), "-") +
                     (simulation.pileup_file == "-" ? 1 : 0) + (method.config_file == "-" ? 1 : 0);
  if (piped > 1) throw CLI::ValidationError("only one input can be standard input");

  if (options.format == "pu14" && (method.explain || method.with_met_weights)) {
    throw CLI::ValidationError(method.explain ? "--explain" : "--with-met-weights",
                               "PU14 has no room for more columns");
  }
  if (options.threads == 0) options.threads = std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

std::variant<Options, int> parse_command_line(int argc, const char* const* argv) {
  Options options;
  std::vector<std::string> columns;

  CLI::App app("Removes pileup from collider events with PUPPI (arXiv:1407.6013).", "puppi");
  app.formatter(std::make_shared<NarrowHelp>());
  app.set_version_flag("--version", "puppi " + std::string(version));
  app.require_subcommand(0, 1);
  app.footer("`puppi SUBCOMMAND --help` lists its options.");

  CLI::App& weights = *app.add_subcommand("weights", "Write each particle with its weight");
  weights.footer("Example: puppi weights in.csv --preset cms_run3 --npu 60 -o out.csv");
  add_choice(weights, "--format", options.format, "Default: csv, unless the output is named .pu14",
             std::array{"csv", "pu14"});
  weights.add_flag("--explain", options.method.explain, "Add each weight's alpha, chi2 and reason");
  add_event_options(weights, options, columns);

  CLI::App& jets = *app.add_subcommand("jets", "Write each event's jets and missing energy");
  jets.footer("Example: puppi jets hard.hepmc --pileup soft.hepmc --collisions 80 -o jets.csv");
  add_jet_options(jets, options.jets);
  add_event_options(jets, options, columns);

  CLI::App& config = *app.add_subcommand("config", "Print a preset as a file to edit and use");
  config.footer("Example: puppi config --preset cms_run3 -o mine.toml");
  add_output(config, options);
  add_method(config, options.method, false);

  CLI::App& inspect = *app.add_subcommand("inspect", "Say what a file holds (needs Python)");
  inspect.allow_extras()->footer(inspect_advice);

  try {
    app.parse(argc, argv);
    if (app.get_subcommands().empty()) {
      std::cerr << app.help();
      return usage_error;
    }
    if (inspect.parsed()) throw CLI::ValidationError("inspect", inspect_advice);
    if (jets.parsed()) options.command = Command::jets;
    if (config.parsed()) options.command = Command::config;
    options.column_names = to_column_names(columns);
    complete(options, *app.get_subcommands().front());
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : usage_error;
  }
  return options;
}

}  // namespace puppi::cli
