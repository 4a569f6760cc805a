// What a card says of its other modules: which arrays feed which, and which become branches.
#pragma once

#include <algorithm>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

#include <ExRootAnalysis/ExRootConfReader.h>
#include <TSystem.h>

#include "puppi/errors.hpp"

namespace puppi::delphes {

using Words = std::vector<std::string>;

struct Branch {
  std::string array, name, type;
};

class Wiring {
 public:
  explicit Wiring(ExRootConfReader& reader) : reader_(reader) {
    for (const std::string& module : list("::ExecutionPath")) {
      modules_[reader.GetModules()->at(module).Data()].push_back(module);
      // Jets stay those of their finder, whatever else a later module looks at.
      const bool takes_jets = !list(module, "JetInputArray").empty();
      for (const std::string& name : parameters(module)) {
        if (name.find(takes_jets ? "JetInputArray" : "Input") == std::string::npos) continue;
        for (const std::string& word : list(module, name)) inputs_[module].push_back(word);
      }
    }
  }

  /// Delphes lets the card's interpreter run nothing but files.
  void run(const std::string& script) {
    TString path = "puppi";
    std::FILE* const file = gSystem->TempFileName(path);
    if (file == nullptr) throw ConfigError("TMPDIR", "must name a folder that can be written to");
    // Delphes 3.5.0 may read on past a file's end, but not within a comment.
    std::fprintf(file, "%s\n#", script.c_str());
    std::fclose(file);
    reader_.ReadFile(path, false);
    gSystem->Unlink(path);
  }

  /// The names that the card sets in a module's block.
  Words parameters(const std::string& module) {
    run("set ::puppi_parameters [info vars {::" + module + "::*}]");
    Words names = list("::puppi_parameters");
    for (std::string& name : names) name.erase(0, name.rfind(':') + 1);
    return names;
  }

  Words list(const std::string& module, const std::string& parameter) {
    return list(module + "::" + parameter);
  }

  /// Those that run, in their order.
  const Words& modules_of_class(const std::string& name) { return modules_[name]; }

  std::vector<Branch> branches() {
    std::vector<Branch> found;
    for (const std::string& writer : modules_of_class("TreeWriter")) {
      const Words words = list(writer, "Branch");
      for (std::size_t i = 2; i < words.size(); i += 3) {
        found.push_back({words[i - 2], words[i - 1], words[i]});
      }
    }
    return found;
  }

  /// A module such as UniqueObjectFinder names each output after the input that it is made of.
  Words inputs_of(const std::string& array) {
    const std::size_t slash = array.find('/');
    const Words& all = inputs_[array.substr(0, slash)];
    const auto output = std::find(all.begin(), all.end(), array.substr(slash + 1));
    return output == all.end() || output == all.begin() ? all : Words{*(output - 1)};
  }

  /// Whether any of the arrays is made, in any number of steps, from an array or from a module's.
  bool feeds(const std::string& source, Words arrays) {
    for (std::size_t i = 0; i < arrays.size(); ++i) {
      if (arrays[i] == source || arrays[i].rfind(source + "/", 0) == 0) return true;
      for (const std::string& input : inputs_of(arrays[i])) {
        if (std::count(arrays.begin(), arrays.end(), input) == 0) arrays.push_back(input);
      }
    }
    return false;
  }

 private:
  Words list(const std::string& variable) {
    ExRootConfParam values = reader_.GetParam(variable.c_str());
    Words words;
    for (int i = 0; i < values.GetSize(); ++i) words.emplace_back(values[i].GetString());
    return words;
  }

  ExRootConfReader& reader_;
  std::map<std::string, Words> modules_, inputs_;
};

/// Mends the modules that read `ours`, and returns whether an isolation is among them.
///
/// They must not subtract pileup a second time, so they get the empty array `no_rho`. An isolation
/// must also tell a candidate from its weighted copy, which only their common direction shows.
inline bool adapt_readers(Wiring& card, const std::string& ours, const std::string& no_rho) {
  const auto adapt = [&](const std::string& module, const char* input) {
    if (!card.feeds(ours, card.list(module, input))) return false;
    if (!card.feeds(ours, card.list(module, "RhoInputArray"))) {
      card.run("set ::" + module + "::RhoInputArray " + no_rho);
    }
    return true;
  };
  for (const std::string& module : card.modules_of_class("JetPileUpSubtractor")) {
    adapt(module, "JetInputArray");
  }
  bool isolates = false;
  for (const std::string& module : card.modules_of_class("Isolation")) {
    if (!adapt(module, "IsolationInputArray")) continue;
    card.run("set ::" + module + "::UseMiniCone true");
    isolates = true;
  }
  return isolates;
}

/// Each after a space.
inline std::string branches_of_run_puppi(Wiring& card) {
  std::string names;
  const Words& stock = card.modules_of_class("RunPUPPI");
  for (const Branch& branch : card.branches()) {
    const auto is_source = [&](const std::string& m) { return card.feeds(m, {branch.array}); };
    if (std::any_of(stock.begin(), stock.end(), is_source)) names += " " + branch.name;
  }
  return names;
}

}  // namespace puppi::delphes
