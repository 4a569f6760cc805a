// From the module's block in a card to the weighter that it asks for.
#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <variant>

#include <classes/DelphesModule.h>

#include "card.hpp"
#include "puppi/learned.hpp"
#include "puppi/puppi.hpp"
#include "wiring.hpp"
#if defined(PUPPI_DELPHES_READS_TOML)
#include "puppi/toml.hpp"
#endif

namespace puppi::delphes {

using Names = std::set<std::string>;
using Weighter = std::variant<PuppiWeighter, LearnedWeighter>;

/// RunPUPPI ignores UseNoLep and ApplyCHS, and so does the module.
inline const Names table_parameters = {
    "EtaMinBin",         "EtaMaxBin",      "PtMinBin",       "ConeSizeBin", "RMSPtMinBin",
    "RMSScaleFactorBin", "NeutralMinEBin", "NeutralPtSlope", "UseCharged",  "ApplyLowPUCorr",
    "MetricId",          "CombId",         "MinPuppiWeight", "UseExp",      "UseNoLep",
    "ApplyCHS"};
inline const Names other_parameters = {"TrackInputArray",
                                       "NeutralInputArray",
                                       "PVInputArray",
                                       "OutputArray",
                                       "OutputArrayTracks",
                                       "OutputArrayNeutrals",
                                       "OutputArrayMET",
                                       "WeightBranch",
                                       "ScaleEnergies",
                                       "Preset",
                                       "Model",
                                       "Config",
                                       "PileUpFactor",
                                       "UseMeasurements",
                                       "KeepPrompt",
                                       "WriteQuality"};

template <class Range>
std::string listed(const Range& names) {
  std::string list;
  for (const auto& name : names) list.append(" ").append(name);
  return list;
}

inline Names given_parameters(const DelphesModule& module, Wiring& card) {
  Names given;
  for (const std::string& name : card.parameters(module.GetName())) {
    if (table_parameters.count(name) + other_parameters.count(name) == 0) {
      throw ConfigError(name, "is not a parameter. The parameters are" + listed(other_parameters) +
                                  ", and those of RunPUPPI's table:" + listed(table_parameters));
    }
    given.insert(name);
  }
  return given;
}

/// Whether the weights are RunPUPPI's: the block has a table, and names no other method.
inline bool uses_table(const Names& given) {
  const auto has = [&](const std::string& name) { return given.count(name) != 0; };
  return std::any_of(table_parameters.begin(), table_parameters.end(), has) && !has("Preset") &&
         !has("Model") && !has("Config");
}

inline Card read_table(DelphesModule& module) {
  Card card;
  card.min_puppi_weight = module.GetDouble("MinPuppiWeight", card.min_puppi_weight);
  card.use_exp = module.GetBool("UseExp", card.use_exp);
  const int size = module.GetParam("EtaMinBin").GetSize();
  const auto row = [&](const char* name) {
    const int found = module.GetParam(name).GetSize();
    if (found == size) return name;
    throw ConfigError(name, "has " + std::to_string(found) + " entries, but EtaMinBin has " +
                                std::to_string(size));
  };
  for (int i = 0; i < size; ++i) {
    const auto number = [&](const char* name) {
      return static_cast<float>(module.GetDouble(row(name), 0, i));
    };
    card.bins.push_back({number("EtaMinBin"), number("EtaMaxBin"), number("PtMinBin"),
                         number("ConeSizeBin"), number("RMSPtMinBin"), number("RMSScaleFactorBin"),
                         number("NeutralMinEBin"), number("NeutralPtSlope"),
                         module.GetBool(row("UseCharged"), false, i),
                         module.GetBool(row("ApplyLowPUCorr"), false, i),
                         module.GetInt(row("MetricId"), 0, i), module.GetInt("CombId", 0, i)});
  }
  return card;
}

/// The weighter that Preset, Model and Config name, or else the learned one.
inline Weighter named_weighter(DelphesModule& module, const Names& given) {
  if (given.count("Config") != 0) {
    for (const char* rival : {"Preset", "Model"}) {
      if (given.count(rival) != 0) throw ConfigError(rival, "cannot be set together with Config");
    }
#if defined(PUPPI_DELPHES_READS_TOML)
    return PuppiWeighter{read_config(module.GetString("Config", ""))};
#else
    throw ConfigError("Config", "needs toml++, which was not found when the module was built");
#endif
  }
  const std::string preset = module.GetString("Preset", "learned");
  if (is_learned_name(preset)) {
    const LearnedWeighter built_in = LearnedWeighter::by_name(preset);
    if (given.count("Model") == 0) return built_in;
    return LearnedWeighter{LearnedModel::load(module.GetString("Model", "")), built_in.config()};
  }
  if (std::find(presets::names.begin(), presets::names.end(), preset) == presets::names.end()) {
    throw ConfigError("Preset", "'" + preset + "' is not one of:" + listed(learned_names) +
                                    listed(presets::names));
  }
  if (given.count("Model") != 0) {
    throw ConfigError("Model", "is for the learned weights, but Preset is " + preset);
  }
  return PuppiWeighter{presets::by_name(preset)};
}

}  // namespace puppi::delphes
