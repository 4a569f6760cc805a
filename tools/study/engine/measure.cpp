#include "measure.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "area_subtraction.hpp"
#include "jets.hpp"
#include "puppi/fastjet/adapter.hpp"
#include "puppi/missing_energy.hpp"

namespace puppi::study {
namespace {

struct Reconstruction {
  /// One list for each radius.
  std::vector<std::vector<Jet>> jets{};
  MissingEnergy missing{};
};

struct Clustering {
  std::vector<double> radii;
  bool trim;

  Reconstruction plain(const std::vector<Particle>& particles,
                       const std::vector<double>& weights) const {
    Reconstruction result{{}, missing_energy(particles, weights)};
    const auto inputs = to_pseudojets(particles, weights);
    for (const double radius : radii) result.jets.push_back(find_jets(inputs, {radius, trim}));
    return result;
  }
};

RapidityProfile pileup_profile(const Simulation& simulation, const Method& method) {
  constexpr std::size_t events = 50;
  const sim::DetectorConfig& detector = simulation.detector.config();
  const double cell = detector.cell_size;
  RapidityProfile profile{detector.max_abs_eta, cell > 0 ? cell * std::ceil(0.099 / cell) : 0.1};
  for (std::size_t event = 0; event < events; ++event) {
    const auto particles = simulation.only_pileup(event).particles;
    profile.add_pileup(to_pseudojets(particles, method.weights(particles, 0)));
  }
  return profile;
}

/// Applies one method event after event, and keeps its tables.
class Measurement {
 public:
  Measurement(const Simulation& simulation, const Method& method, const Clustering& clustering)
      : simulation_(simulation), method_(method), clustering_(clustering) {
    if (method.area_patch_size) profile_ = pileup_profile(simulation, method);
  }

  void add(std::size_t event, const std::vector<Particle>& particles, const Reconstruction& truth) {
    const Reconstruction found = method_.weights ? reconstruct(event, particles) : truth;
    const auto number = static_cast<double>(event);
    sums.add_row({number, found.missing.sum_et - truth.missing.sum_et,
                  found.missing.px - truth.missing.px, found.missing.py - truth.missing.py});
    for (std::size_t i = 0; i < clustering_.radii.size(); ++i) {
      for (const auto& [true_jet, jet] : pair_jets(truth.jets[i], found.jets[i])) {
        const fastjet::PseudoJet& t = true_jet.momentum;
        const fastjet::PseudoJet& f = jet.momentum;
        jets.add_row({number, clustering_.radii[i], t.pt(), t.eta(), t.m(), true_jet.trimmed_mass,
                      f.pt(), f.eta(), f.phi_std(), f.m(), jet.trimmed_mass});
      }
    }
  }

  Table jets{"jets",
             "event radius true_pt true_eta true_mass true_trimmed_mass "
             "pt eta phi mass trimmed_mass"};
  Table sums{"sums", "event sum_et missing_x missing_y"};

 private:
  Reconstruction reconstruct(std::size_t event, const std::vector<Particle>& particles) const {
    const auto weights = method_.weights(particles, static_cast<double>(simulation_.n_pileup));
    if (!profile_) return clustering_.plain(particles, weights);

    // Rho comes from well inside the acceptance, whose edge in eta is blurred in rapidity.
    const double acceptance = simulation_.detector.config().max_abs_eta;
    const auto inputs = to_pseudojets(particles, weights);
    const AreaSubtraction area(particles, inputs, *profile_, 0.8 * acceptance,
                               *method_.area_patch_size, method_.protect_leading_tracks);
    Reconstruction result{{}, missing_energy(particles, weights)};
    for (const double radius : clustering_.radii) {
      result.jets.push_back(find_subtracted_jets(inputs, {radius, clustering_.trim},
                                                 area.subtractor(), acceptance,
                                                 static_cast<int>(event) + 1));
    }
    return result;
  }

  const Simulation& simulation_;
  const Method& method_;
  const Clustering& clustering_;
  std::optional<RapidityProfile> profile_;
};

}  // namespace

std::vector<Table> measure(const Simulation& simulation, const std::vector<Method>& methods,
                           const std::vector<double>& radii, bool trim,
                           const std::function<void()>& after_each_event) {
  const Clustering clustering{radii, trim};
  std::vector<Measurement> measurements;
  measurements.reserve(methods.size());
  for (const Method& method : methods) measurements.emplace_back(simulation, method, clustering);

  for (std::size_t event = 0; event < simulation.hard.size(); ++event) {
    const auto alone = simulation.without_pileup(event).particles;
    const Reconstruction truth = clustering.plain(alone, std::vector<double>(alone.size(), 1.0));
    const auto particles = simulation.with_pileup(event).particles;
    for (Measurement& measurement : measurements) measurement.add(event, particles, truth);
    after_each_event();
  }

  std::vector<Table> tables;
  for (const Measurement& measurement : measurements) {
    tables.push_back(measurement.jets);
    tables.push_back(measurement.sums);
  }
  return tables;
}

Table list_particles(const Simulation& simulation) {
  Table table{"particles", "event pt eta phi mass origin leading_fraction"};
  for (std::size_t event = 0; event < simulation.hard.size(); ++event) {
    const sim::DetectedEvent detected = simulation.with_pileup(event);
    for (std::size_t i = 0; i < detected.particles.size(); ++i) {
      const Particle& p = detected.particles[i];
      table.add_row({static_cast<double>(event), p.pt, p.eta, p.phi, p.mass,
                     static_cast<double>(p.origin), detected.leading_fraction[i]});
    }
  }
  return table;
}

}  // namespace puppi::study
