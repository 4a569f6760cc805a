// Writes how far the jets and the missing energy can be trusted, beside their own branches.
#pragma once

#include <cstddef>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include <ExRootAnalysis/ExRootTreeBranch.h>
#include <TObjArray.h>
#include <classes/DelphesClasses.h>
#include <classes/DelphesModule.h>

#include "puppi/learned/quality.hpp"
#include "wiring.hpp"

namespace puppi::delphes {

struct WeighedEvent {
  Result result;
  /// For each weighted candidate, its input's place in the result.
  std::unordered_map<const TObject*, std::size_t> places;
};

inline void append(ExRootTreeBranch& branch, double value) {
  static_cast<Weight*>(branch.NewEntry())->Weight = static_cast<Float_t>(value);
}

/// It must run after the TreeWriter, which sorts the jets. Its branches have the class Weight, as
/// every reader of Delphes's files knows that one.
class QualityWriter : public DelphesModule {
 public:
  QualityWriter(const WeighedEvent& event, std::vector<Branch> branches)
      : event_(event), branches_(std::move(branches)) {}

  void Init() override {
    for (const Branch& branch : branches_) {
      const bool is_of_jets = branch.type == "Jet";
      Output& output = outputs_.emplace_back();
      if (is_of_jets) output.jets = ImportArray(branch.array.c_str());
      for (const std::string& name : is_of_jets ? of_jets_ : of_missing_energy_) {
        output.branches.push_back(NewBranch((branch.name + "_" + name).c_str(), Weight::Class()));
      }
    }
  }

  void Process() override {
    for (const Output& output : outputs_) {
      if (output.jets == nullptr) {
        const MissingEnergyQuality q = missing_energy_quality(event_.result);
        output.write({q.significance, q.cov_xx, q.cov_xy, q.cov_yy});
      } else {
        for (TObject* jet : *output.jets) write_jet(*static_cast<Candidate*>(jet), output);
      }
    }
  }

 private:
  struct Output {
    const TObjArray* jets = nullptr;
    std::vector<ExRootTreeBranch*> branches;

    void write(const std::vector<double>& values) const {
      for (std::size_t i = 0; i < values.size(); ++i) append(*branches[i], values[i]);
    }
  };

  void write_jet(Candidate& jet, const Output& output) const {
    std::vector<std::size_t> constituents;
    TLorentzVector unscaled;
    for (const TObject* constituent : *jet.GetCandidates()) {
      const auto found = event_.places.find(constituent);
      if (found == event_.places.end()) continue;
      constituents.push_back(found->second);
      unscaled += static_cast<const Candidate*>(constituent)->Momentum;
    }
    const JetQuality q = jet_quality(constituents, event_.result);
    // The card's energy scale multiplies the error too. A jet with nothing of ours has none.
    const double scale = constituents.empty() ? not_measured : jet.Momentum.Pt() / unscaled.Pt();
    output.write({constituents.empty() ? not_measured : q.pileup_probability, q.pt_error * scale,
                  q.passes_loose ? 1.0 : 0.0, q.passes_medium ? 1.0 : 0.0,
                  q.passes_tight ? 1.0 : 0.0});
  }

  const Words of_jets_ = {"pileup_probability", "pt_error", "passes_loose", "passes_medium",
                          "passes_tight"};
  const Words of_missing_energy_ = {"significance", "cov_xx", "cov_xy", "cov_yy"};
  const WeighedEvent& event_;
  std::vector<Branch> branches_;
  std::vector<Output> outputs_;
};

}  // namespace puppi::delphes
