// One row for each jet, with its event's missing energy.
#include <fastjet/ClusterSequence.hh>
#include <iostream>
#include <sstream>

#include "cli/writer.hpp"
#include "io/error.hpp"
#include "io/text.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/fastjet/quality.hpp"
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

std::string to_cells(const JetQuality& quality) {
  std::string cells = to_cells({quality.pileup_probability, quality.pt_error});
  for (const bool passes : {quality.passes_loose, quality.passes_medium, quality.passes_tight}) {
    cells += passes ? ",1" : ",0";
  }
  return cells;
}

class JetWriter : public Writer {
 public:
  explicit JetWriter(const JetOptions& options)
      : definition_(algorithm_named(options.algorithm), options.radius),
        min_pt_(options.min_pt),
        with_quality_(options.quality) {
    fastjet::Error::set_print_errors(false);
    // FastJet asks that its banner be shown. It goes with the summary, clear of the data.
    std::ostringstream banner;
    fastjet::ClusterSequence::set_fastjet_banner_stream(&banner);
    fastjet::ClusterSequence::print_banner();
    fastjet::ClusterSequence::set_fastjet_banner_stream(&std::cerr);
    banner_ = banner.str();
  }

  std::string header(const io::Layout& layout) const override {
    return layout.event_columns + "npu,jet,pt,eta,rapidity,phi,mass,constituents," +
           (with_quality_ ? "pileup_probability,pt_error,passes_loose,passes_medium,passes_tight,"
                          : "") +
           "met,met_phi,sum_et" + (with_quality_ ? ",cov_xx,cov_xy,cov_yy,significance\n" : "\n");
  }

  std::size_t append(std::string& text, const InputEvent& input, const PreparedEvent& prepared,
                     const Result& result) const override {
    std::string first_cells = input.event.event_cells;
    if (prepared.n_pileup) io::append_rounded(first_cells, *prepared.n_pileup);
    const MissingEnergy missing = missing_energy(prepared.particles, result);
    std::string last_cells = to_cells({missing.pt(), missing.phi(), missing.sum_et});
    if (with_quality_) {
      const auto [xx, xy, yy, significance] = missing_energy_quality(result);
      last_cells += to_cells({xx, xy, yy, significance});
    }
    last_cells += '\n';

    const std::vector<std::string> jets =
        jet_cells(input, to_pseudojets(prepared.particles, result), result);
    for (const std::string& cells : jets) text.append(first_cells).append(cells).append(last_cells);
    // An event without a jet still has its missing energy.
    if (jets.empty())
      text.append(first_cells).append(with_quality_ ? 12 : 7, ',').append(last_cells);
    return jets.size();
  }

  std::string credits() const override { return banner_; }

 private:
  std::vector<std::string> jet_cells(const InputEvent& input,
                                     const std::vector<fastjet::PseudoJet>& particles,
                                     const Result& result) const {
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
        if (with_quality_) rows.back() += to_cells(jet_quality(jet, result));
      }
    } catch (const fastjet::Error& error) {
      throw io::FileError(input.file->name, input.event.line, "FastJet: " + error.message());
    }
    return rows;
  }

  fastjet::JetDefinition definition_;
  double min_pt_;
  bool with_quality_;
  std::string banner_;
};

}  // namespace

std::unique_ptr<Writer> jet_writer(const JetOptions& options) {
  return std::make_unique<JetWriter>(options);
}

}  // namespace puppi::cli
