#include "puppi_module.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iostream>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

#include <ExRootAnalysis/ExRootTreeWriter.h>
#include <TClass.h>
#include <TDirectory.h>
#include <TFolder.h>
#include <TObjArray.h>
#include <TObjString.h>
#include <TTree.h>

#include "candidates.hpp"
#include "parameters.hpp"
#include "prompt.hpp"
#include "quality_writer.hpp"
#include "wiring.hpp"

using namespace puppi::delphes;

namespace {

/// Delphes's programs report only a std::runtime_error, and abort on any other exception.
template <class Step>
void report_errors(const DelphesModule& module, const Step& step) {
  try {
    step();
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string("module '") + module.GetName() + "': " + error.what());
  }
}

/// What a warning of the library means to someone who has only a card to edit.
const char* advice_for_card(puppi::Warning warning) {
  using puppi::Warning;
  switch (warning) {
    case Warning::momenta_in_mev:
      return "the momenta look like MeV, but Delphes needs GeV. Check the units that the "
             "generator's file declares, and those of the PileUpFile.";
    case Warning::no_pileup_tracks:
    case Warning::already_weighted:
    case Warning::only_jet_constituents:
    case Warning::no_soft_particles:
      return "much of the event seems to be missing, so pileup cannot be measured. Give "
             "TrackInputArray and NeutralInputArray all candidates, before any cut, jet finder or "
             "pileup removal.";
    case Warning::hard_deposit_removed:
      return "a hard neutral deposit, such as an isolated photon, lost tens of GeV. To keep such "
             "deposits, set Preset learned, or use a Config with protection.photons.";
    case Warning::several_events:
    case Warning::repeated_particles:
      return "the input looks like several events in a row. Check that no Merger gives "
             "TrackInputArray or NeutralInputArray the same candidates twice.";
    case Warning::dz_in_mm:
    case Warning::dt_in_ps:
    case Warning::dz_from_beam_spot:
    case Warning::placeholder_values:
    case Warning::implausible_spread:
    case Warning::dz_against_origins:
    case Warning::dt_off_zero:
    case Warning::implausible_errors:
      return "the tracks' DZ or times do not fit the leading vertex of PVInputArray. Check the "
             "modules that smear them (DZ is in mm, times in s), or set UseMeasurements false.";
    default:
      return describe(warning);
  }
}

}  // namespace

struct PuppiModule::State {
  Weighter weighter;
  std::string record;  ///< The version and the method, for the log and the file.
  Card table;
  std::optional<double> pileup_factor;
  bool counts_collisions = false;
  bool scales_energies = false;
  bool uses_measurements = true;
  bool keeps_prompt = false;

  const TObjArray* tracks = nullptr;
  const TObjArray* neutrals = nullptr;
  const TObjArray* vertices = nullptr;
  TObjArray* output = nullptr;
  TObjArray* output_tracks = nullptr;
  TObjArray* output_neutrals = nullptr;
  TObjArray* output_met = nullptr;
  TObjArray* dropped_photons = nullptr;  ///< For switch_to_puppi, which leaves them out of Photon.
  ExRootTreeBranch* weight_branch = nullptr;

  WeighedEvent event;
  long events = 0;
  long pileup_vertices = 0;
  long marked_tracks = 0;
  double vertex_gain = 0;  ///< Summed over the run so far, as one event may have no leading track.
  std::set<std::string> warned;

  /// It sums over the run so far, so that a few collisions without tracks raise no alarm. Most
  /// leave ten or more. The few muons are often marked by another route.
  void check_wiring(long marked) {
    pileup_vertices += std::max(0, vertices->GetEntriesFast() - 1);
    marked_tracks += marked;
    if (tracks->IsEmpty() || pileup_vertices < 20 || marked_tracks >= pileup_vertices / 5) return;
    throw puppi::ConfigError(
        "TrackInputArray",
        "has had " + std::to_string(marked_tracks) + " tracks marked as pileup for " +
            std::to_string(pileup_vertices) +
            " pileup vertices, so pileup cannot be removed. It must be an array that goes into "
            "TrackPileUpSubtractor, such as HCal/eflowTracks, and not one that comes out of it. "
            "TrackPileUpSubtractor must also come before this module in ExecutionPath.");
  }

  double pileup_count(long marked) const {
    const int count = vertices->GetEntriesFast();
    if (pileup_factor) return *pileup_factor * count;
    if (counts_collisions) return std::max(0, count - 1);
    // RunPUPPI takes 70% of the vertices to be found, if any track shows pileup.
    return marked > 0 ? std::max(1.0, std::floor(0.7 * count)) : 1;
  }

  puppi::Measurements measurements(const Candidates& candidates) {
    for (const TObject* object : *vertices) {
      const auto* vertex = static_cast<const Candidate*>(object);
      if (!uses_measurements || vertex->IsPU != 0) continue;
      vertex_gain += gain_from_vertex(candidates, vertex->Position);
      return measure(candidates, vertex->Position, vertex_gain < 0);
    }
    return {};
  }

  puppi::Result weigh(const std::vector<puppi::Particle>& particles, double count,
                      const puppi::CallOptions& options) const {
    const auto once = [&](const std::vector<puppi::Particle>& given) {
      return std::visit([&](const auto& method) { return method(given, count, options); },
                        weighter);
    };
    return keeps_prompt ? weigh_around_prompt(particles, once) : once(particles);
  }

  /// The card's jets of our candidates, and its sums of exactly those for missing energy.
  std::vector<Branch> branches_with_quality(Wiring& card, const std::string& module) const {
    std::vector<Branch> found;
    const puppi::Result probe = weigh({}, 0, {});
    if (!has_quality(probe)) return found;
    for (const Branch& branch : card.branches()) {
      const bool is_of_jets = branch.type == "Jet" && probe.evidence.is_for_jets &&
                              card.feeds(module + "/" + output->GetName(), {branch.array});
      const bool is_missing =
          branch.type == "MissingET" && output_met &&
          card.inputs_of(branch.array) == Words{module + "/" + output_met->GetName()};
      if (is_of_jets || is_missing) found.push_back(branch);
    }
    return found;
  }

  Candidate* weighted(const Candidate& input, const puppi::Particle& p, double weight) const {
    auto* const candidate = static_cast<Candidate*>(input.Clone());
    const auto* classic = std::get_if<puppi::PuppiWeighter>(&weighter);
    if (classic && classic->config().eta_as_rapidity) candidate->Momentum = with_eta_as_rapidity(p);
    candidate->Momentum *= weight;
    if (scales_energies) scale_energies(*candidate, weight);
    // What is left of a track is the hard collision's share, which RecoPuFilter must not drop.
    candidate->IsRecoPU = 0;
    return candidate;
  }
};

PuppiModule::PuppiModule() : state_(std::make_unique<State>()) {}
PuppiModule::~PuppiModule() = default;

void PuppiModule::Init() {
  State& state = *state_;
  const std::string own_name = GetName();
  std::optional<Wiring> card;
  report_errors(*this, [&] {
    if (Candidate::Class()->Size() != static_cast<int>(sizeof(Candidate))) {
      throw std::runtime_error(
          "it was built for another version of Delphes: build it for this one");
    }
    const Names given = given_parameters(*this, card.emplace(*GetConfReader()));
    const bool as_run_puppi = uses_table(given);
    if (as_run_puppi) state.table = read_table(*this);
    state.weighter = as_run_puppi ? Weighter{puppi::PuppiWeighter{to_config(state.table)}}
                                  : named_weighter(*this, given);
    if (given.count("PileUpFactor") + given.count("Config") != 0) {
      state.pileup_factor = GetDouble("PileUpFactor", 1);
      if (*state.pileup_factor < 0) throw puppi::ConfigError("PileUpFactor", "is negative");
    }
    state.counts_collisions = std::string(GetString("Preset", "")) == "paper";
    state.scales_energies = GetBool("ScaleEnergies", !as_run_puppi);
    state.uses_measurements = GetBool("UseMeasurements", true);
    const bool isolates =
        adapt_readers(*card, own_name, own_name + "/" + ExportArray("noRho")->GetName());
    state.keeps_prompt = GetBool("KeepPrompt", isolates && !as_run_puppi);
    if (given.count("OutputArrayMET") != 0) {
      state.output_met = ExportArray(GetString("OutputArrayMET", ""));
    }
    if (given.count("WeightBranch") != 0) {
      state.weight_branch = NewBranch(GetString("WeightBranch", ""), Weight::Class());
    }
  });

  state.tracks = ImportArray(GetString("TrackInputArray", "Calorimeter/towers"));
  state.neutrals = ImportArray(GetString("NeutralInputArray", "Calorimeter/towers"));
  state.vertices = ImportArray(GetString("PVInputArray", "PV"));
  state.output = ExportArray(GetString("OutputArray", "puppiParticles"));
  state.output_tracks = ExportArray(GetString("OutputArrayTracks", "puppiTracks"));
  state.output_neutrals = ExportArray(GetString("OutputArrayNeutrals", "puppiNeutrals"));
  state.dropped_photons = ExportArray("droppedPhotons");

  if (GetBool("WriteQuality", false)) {
    auto* const last = new QualityWriter(state.event, state.branches_with_quality(*card, own_name));
    last->SetName((own_name + "Quality").c_str());
    last->SetFolder(GetFolder());
    // Delphes's top task is named as its folder is. It owns its modules, and runs them in order.
    static_cast<ExRootTask*>(GetFolder()->FindObject(GetFolder()->GetName()))->Add(last);
  }
  const std::string stale = branches_of_run_puppi(*card);
  if (!stale.empty() && card->modules_of_class(ClassName()).front() == own_name) {
    std::cerr << "** WARNING: these branches still come from Delphes's RunPUPPI, which has a fault:"
              << stale
              << ". To switch them, add the line switch_to_puppi after source puppi.tcl.\n";
  }

  std::string& record = state.record;
  record = std::string("puppi ") + puppi::version + ", ";
  for (const std::string name : {"Preset", "Model", "Config", "PileUpFactor"}) {
    const std::string value = GetString(name.c_str(), "");
    if (!value.empty()) record += name + " " + value + ", ";
  }
  if (state.keeps_prompt) record += "KeepPrompt, ";
  record += std::visit([](const auto& weighter) { return weighter.description(); }, state.weighter);
  if (const auto* learned = std::get_if<puppi::LearnedWeighter>(&state.weighter)) {
    record += ", checksum " + learned->model().checksum();
  }
  std::cout << "** INFO: " << record << '\n';
}

void PuppiModule::Finish() {
  auto* writer = static_cast<ExRootTreeWriter*>(GetObject("TreeWriter", ExRootTreeWriter::Class()));
  if (writer == nullptr || writer->GetTree() == nullptr) return;
  const TObjString record(state_->record.c_str());
  writer->GetTree()->GetDirectory()->WriteTObject(&record, TString(GetName()) + "Info");
}

void PuppiModule::Process() {
  State& state = *state_;
  ++state.events;
  const auto warn_once = [&](const char* advice) {
    if (state.warned.insert(advice).second) {
      Warning(GetName(), "first in event %ld: %s", state.events, advice);
    }
  };

  Candidates candidates;
  std::vector<puppi::Particle> particles;
  long marked = 0;
  for (const bool charged : {true, false}) {
    for (TObject* object : charged ? *state.tracks : *state.neutrals) {
      auto* const candidate = static_cast<Candidate*>(object);
      if ((candidate->Charge != 0) == charged) {
        candidates.push_back(candidate);
        particles.push_back(to_particle(*candidate));
        marked += particles.back().origin == puppi::Origin::pileup;
      } else {
        warn_once(charged ? "TrackInputArray holds neutrals, which are left out."
                          : "NeutralInputArray holds tracks, which are left out.");
      }
    }
  }

  auto& [result, places] = state.event;
  places.clear();
  report_errors(*this, [&] {
    state.check_wiring(marked);
    puppi::CallOptions options;
    options.measurements = state.measurements(candidates);
    options.with_met_weights = state.output_met != nullptr;
    state.event.result = state.weigh(particles, state.pileup_count(marked), options);
  });
  for (const puppi::Warning warning : result.warnings) warn_once(advice_for_card(warning));

  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (is_below_pt_min(state.table, particles[i])) continue;
    if (state.output_met && result.met_weights[i] > 0) {
      state.output_met->Add(state.weighted(*candidates[i], particles[i], result.met_weights[i]));
    }
    if (result.weights[i] == 0 && particles[i].pdg_id == 22 && particles[i].pt < least_prompt_pt) {
      state.dropped_photons->Add(candidates[i]);
    }
    if (result.weights[i] == 0) continue;
    Candidate* const kept = state.weighted(*candidates[i], particles[i], result.weights[i]);
    state.output->Add(kept);
    places[kept] = i;
    (kept->Charge != 0 ? state.output_tracks : state.output_neutrals)->Add(kept);
    if (state.weight_branch) append(*state.weight_branch, result.weights[i]);
  }
}
