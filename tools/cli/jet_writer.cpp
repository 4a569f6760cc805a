// One row for each jet, with its event's missing energy.
#include <fastjet/ClusterSequence.hh>
#include <iostream>
#include <sstream>

#include "cli/writer.hpp"
#include "io/error.hpp"
#include "io/text.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/missing_energy.hpp"

namespace puppi::cli {
namespace {

fastjet::JetAlgorithm algorithm_named(const std::string& name) {
  if (name == "kt") return fastjet::kt_algorithm;
  return name == "cambridge" ? fastjet::cambridge_algorithm : fastjet::antikt_algorithm;
}

std::string to_cells(std::initializer_list<double> values) {
  std::string cells;
  for (const double value : values) io::append_rounded(cells += ',', value);
  return cells;
}

class JetWriter : public Writer {
 public:
  explicit JetWriter(const JetOptions& options)
      : definition_(algorithm_named(options.algorithm), options.radius), min_pt_(options.min_pt) {
    fastjet::Error::set_print_errors(false);
    // FastJet asks that its banner be shown. It goes with the summary, clear of the data.
    std::ostringstream banner;
    fastjet::ClusterSequence::set_fastjet_banner_stream(&banner);
    fastjet::ClusterSequence::print_banner();
    fastjet::ClusterSequence::set_fastjet_banner_stream(&std::cerr);
    banner_ = banner.str();
  }

  std::string header(const io::Layout& layout) const override {
    return layout.event_columns +
           "npu,jet,pt,eta,rapidity,phi,mass,constituents,met,met_phi,sum_et\n";
  }

  std::size_t append(std::string& text, const InputEvent& input, const PreparedEvent& prepared,
                     const Result& result) const override {
    std::string first_cells = input.event.event_cells;
    if (prepared.n_pileup) io::append_rounded(first_cells, *prepared.n_pileup);
    const MissingEnergy missing = missing_energy(
        prepared.particles, result.met_weights.empty() ? result.weights : result.met_weights);
    const std::string last_cells = to_cells({missing.pt(), missing.phi(), missing.sum_et}) + '\n';

    const std::vector<std::string> jets =
        jet_cells(input, to_pseudojets(prepared.particles, result));
    for (const std::string& cells : jets) text.append(first_cells).append(cells).append(last_cells);
    // An event without a jet still has its missing energy.
    if (jets.empty()) text.append(first_cells).append(",,,,,,,").append(last_cells);
    return jets.size();
  }

  std::string credits() const override { return banner_; }

 private:
  std::vector<std::string> jet_cells(const InputEvent& input,
                                     const std::vector<fastjet::PseudoJet>& particles) const {
    // FastJet takes squares of momenta, and their inverses.
    constexpr double largest_energy = 1e140;
    for (const fastjet::PseudoJet& particle : particles) {
      if (particle.e() <= largest_energy) continue;
      throw InputError(static_cast<std::size_t>(particle.user_index()), "energy",
                       "is too large to cluster");
    }
    std::vector<std::string> rows;
    try {
      const fastjet::ClusterSequence sequence(particles, definition_);
      for (const fastjet::PseudoJet& jet : sorted_by_pt(sequence.inclusive_jets(min_pt_))) {
        rows.push_back(
            to_cells({static_cast<double>(rows.size()), jet.pt(), jet.eta(), jet.rap(),
                      jet.phi_std(), jet.m(), static_cast<double>(jet.constituents().size())}));
      }
    } catch (const fastjet::Error& error) {
      throw io::FileError(input.file->name, input.event.line, "FastJet: " + error.message());
    }
    return rows;
  }

  fastjet::JetDefinition definition_;
  double min_pt_;
  std::string banner_;
};

}  // namespace

std::unique_ptr<Writer> jet_writer(const JetOptions& options) {
  return std::make_unique<JetWriter>(options);
}

}  // namespace puppi::cli
