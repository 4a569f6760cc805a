// The helpers that work beside a weighter, for a batch of events.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "bindings.hpp"
#include "event_loop.hpp"
#include "events.hpp"
#include "particles.hpp"
#include "puppi/chi2_terms.hpp"
#include "puppi/cms.hpp"
#include "puppi/isolation.hpp"
#include "puppi/missing_energy.hpp"
#include "puppi/origins.hpp"
#include "puppi/pileup_estimate.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

nb::dict batch_missing_energy(const Events& events) {
  nb::dict outputs;
  double* const px = add_output<double>(outputs, "px", events.size());
  double* const py = add_output<double>(outputs, "py", events.size());
  double* const pt = add_output<double>(outputs, "pt", events.size());
  double* const phi = add_output<double>(outputs, "phi", events.size());
  double* const sum_et = add_output<double>(outputs, "sum_et", events.size());

  // A bad particle may have weight 0, and missing_energy checks all the others.
  ParticleReader particles(events, BadParticles::drop);
  auto weights = events.column<double>("weights");
  for_each_event(events, [&](const Event& event) {
    const MissingEnergy missing = missing_energy(particles(event), weights(event));
    px[event.index] = missing.px;
    py[event.index] = missing.py;
    pt[event.index] = missing.pt();
    phi[event.index] = missing.phi();
    sum_et[event.index] = missing.sum_et;
  });
  return outputs;
}

/// The candidates' column "event" is each one's index in `events`, or -1 to skip it.
nb::dict batch_isolation(const Events& events, const Events& candidates, double radius,
                         double veto_radius) {
  nb::dict outputs;
  double* const tracks = add_output<double>(outputs, "tracks", candidates.n_particles());
  double* const neutrals = add_output<double>(outputs, "neutrals", candidates.n_particles());
  double* const relative = add_output<double>(outputs, "relative", candidates.n_particles());

  ParticleReader read_particles(events, BadParticles::drop);
  ParticleReader read_axes(candidates);
  auto read_weights = events.column<double>("weights");
  auto read_event = candidates.column<int>("event");
  for_each_event(candidates, [&](const Event& list) {
    const auto axes = read_axes(list);
    const auto event_of = read_event(list);
    for (std::size_t i = 0; i < list.size; ++i) {
      Isolation sums;
      if (const auto index = static_cast<std::size_t>(event_of[i]); index < events.size()) {
        const Event event = events[index];
        try {
          sums =
              isolation(axes[i], read_particles(event), read_weights(event), {radius, veto_radius});
        } catch (const InputError& error) {
          throw EventError(error, index);
        }
      }
      tracks[list.begin + i] = sums.tracks;
      neutrals[list.begin + i] = sums.neutrals;
      relative[list.begin + i] = sums.relative;
    }
  });
  return outputs;
}

/// Whichever coordinates the events have.
nb::dict polar_particles(const Events& events) {
  nb::dict outputs;
  double* const pt = add_output<double>(outputs, "pt", events.n_particles());
  double* const eta = add_output<double>(outputs, "eta", events.n_particles());
  double* const phi = add_output<double>(outputs, "phi", events.n_particles());
  double* const mass = add_output<double>(outputs, "mass", events.n_particles());
  int* const origin = add_output<int>(outputs, "origin", events.n_particles());
  int* const pdg_id = add_output<int>(outputs, "pdg_id", events.n_particles());
  ParticleReader particles(events, BadParticles::drop);
  for_each_event(events, [&](const Event& event) {
    std::size_t row = event.begin;
    for (const Particle& particle : particles(event)) {
      pt[row] = particle.pt;
      eta[row] = particle.eta;
      phi[row] = particle.phi;
      mass[row] = particle.mass;
      origin[row] = static_cast<int>(particle.origin);
      pdg_id[row++] = particle.pdg_id;
    }
  });
  return outputs;
}

/// The columns may be longer than the last of the "offsets", as a particle without pT is left out.
nb::dict weighted_particles(const Events& events) {
  auto read_weights = events.column<double>("weights");
  std::size_t most = 0;
  for_each_event(events, [&](const Event& event) {
    for (const double weight : read_weights(event)) most += weight != 0 ? 1 : 0;
  });
  nb::dict outputs;
  double* const px = add_output<double>(outputs, "px", most);
  double* const py = add_output<double>(outputs, "py", most);
  double* const pz = add_output<double>(outputs, "pz", most);
  double* const energy = add_output<double>(outputs, "E", most);
  double* const weights = add_output<double>(outputs, "weight", most);
  auto* const indices = add_output<std::int64_t>(outputs, "index", most);
  auto* const offsets = add_output<std::int64_t>(outputs, "offsets", events.size() + 1);

  std::size_t row = 0;
  const auto add = [&](std::size_t index, const Particle& particle, const auto&, double weight) {
    const CartesianParticle momentum = to_cartesian(particle);
    if (!detail::is_finite(momentum.e)) {
      throw InputError(index, "eta", "is too large for a four-vector: its energy overflows");
    }
    if (row == most) throw InputError("weights", "were changed during the call");
    px[row] = weight * momentum.px;
    py[row] = weight * momentum.py;
    pz[row] = weight * momentum.pz;
    energy[row] = weight * momentum.e;
    weights[row] = weight;
    indices[row++] = static_cast<std::int64_t>(index);
  };
  ParticleReader particles(events, BadParticles::drop);
  offsets[0] = 0;
  for_each_event(events, [&](const Event& event) {
    detail::for_each_survivor(particles(event), read_weights(event), add);
    offsets[event.index + 1] = static_cast<std::int64_t>(row);
  });
  return outputs;
}

void write_origins(const std::vector<Origin>& origins, std::int8_t* column) {
  for (const Origin origin : origins) *column++ = static_cast<std::int8_t>(origin);
}

nb::dict batch_origins(const Events& events, nb::handle settings) {
  const auto rules = read_settings<OriginRules>(settings);
  nb::dict outputs;
  auto* const origin = add_output<std::int8_t>(outputs, "origin", events.n_particles());

  ParticleReader read_particles(events);
  auto read_charge = events.column<double>("charge");
  auto read_vertex = events.column<int>("vertex", no_vertex);
  auto read_nearest = events.column<int>("nearest_vertex", no_vertex);
  auto read_dz = events.column<double>("dz");
  const double* const leading_index = events.per_event("leading_vertex");
  const double* const leading_dz = events.per_event("leading_dz");
  std::vector<Track> tracks;
  for_each_event(events, [&](const Event& event) {
    const auto particles = read_particles(event);
    const auto charge = read_charge(event);
    const auto vertex = read_vertex(event);
    const auto nearest = read_nearest(event);
    const auto dz = read_dz(event);
    tracks.resize(event.size);
    for (std::size_t i = 0; i < event.size; ++i) {
      detail::require_finite<InputError>(charge[i], i, "charge");
      tracks[i] = {particles[i].pt, particles[i].eta, vertex[i], dz[i], charge[i] != 0, nearest[i]};
    }
    const LeadingVertex leading{whole_number(leading_index[event.index], "leading_vertex"),
                                leading_dz[event.index]};
    write_origins(assign_origins(tracks, rules, leading), origin + event.begin);
  });
  return outputs;
}

nb::dict batch_cms_origins(const Events& events, nb::handle settings) {
  const auto rules = read_settings<OriginRules>(settings);
  nb::dict outputs;
  auto* const origin = add_output<std::int8_t>(outputs, "origin", events.n_particles());

  ParticleReader read_particles(events);
  auto read_charge = events.column<int>("charge");
  auto read_dz = events.column<double>("dz");
  auto read_quality = events.column<int>("pv_assoc_quality", CmsCandidate::not_stored);
  auto read_from_pv = events.column<int>("from_pv", CmsCandidate::not_stored);
  auto read_vertex = events.column<int>("vertex_ref", CmsCandidate::not_stored);
  std::vector<CmsCandidate> candidates;
  for_each_event(events, [&](const Event& event) {
    const auto particles = read_particles(event);
    const auto charge = read_charge(event);
    const auto dz = read_dz(event);
    const auto quality = read_quality(event);
    const auto from_pv = read_from_pv(event);
    const auto vertex = read_vertex(event);
    candidates.resize(event.size);
    for (std::size_t i = 0; i < event.size; ++i) {
      const Particle& p = particles[i];
      candidates[i] = {p.pt, p.eta, charge[i], p.pdg_id, dz[i], quality[i], from_pv[i], vertex[i]};
    }
    write_origins(cms_origins(candidates, rules), origin + event.begin);
  });
  return outputs;
}

nb::dict no_lepton_origins(const Events& events) {
  nb::dict outputs;
  auto* const origin = add_output<std::int8_t>(outputs, "origin", events.n_particles());
  ParticleReader particles(events);
  for_each_event(events, [&](const Event& event) {
    std::size_t row = event.begin;
    for (const Particle& particle : particles(event)) {
      if (particle.origin < Origin::unknown || particle.origin > Origin::spectator) {
        throw InputError(row - event.begin, "origin", "must be 0 to 3");
      }
      origin[row++] = static_cast<std::int8_t>(no_lepton_origin(particle.origin, particle.pdg_id));
    }
  });
  return outputs;
}

nb::dict batch_pileup_estimate(const Events& events, nb::handle settings) {
  const auto counting = read_settings<TrackCounting>(settings);
  nb::dict outputs;
  double* const n_pileup = add_output<double>(outputs, "n_pileup", events.size());
  ParticleReader particles(events);
  for_each_event(events, [&](const Event& event) {
    n_pileup[event.index] = estimate_pileup(particles(event), counting);
  });
  return outputs;
}

/// `name` is "dz" or "dt". A particle that was not measured gets the empty term.
nb::dict batch_chi2_terms(const Events& events, const std::string& name, double beam_sigma) {
  nb::dict outputs;
  double* const chi2 = add_output<double>(outputs, "chi2", events.n_particles());
  auto* const ndf = add_output<std::int32_t>(outputs, "ndf", events.n_particles());

  const auto make_term = name == "dz" ? chi2_from_dz : chi2_from_time;
  auto read_offset = events.column<double>(name.c_str());
  auto read_resolution = events.column<double>("resolution");
  const double* const leading = events.per_event("leading_vertex");
  for_each_event(events, [&](const Event& event) {
    const auto offset = read_offset(event);
    const auto resolution = read_resolution(event);
    for (std::size_t i = 0; i < event.size; ++i) {
      Chi2Term term;
      if (!std::isnan(offset[i]) && !std::isnan(resolution[i])) {
        detail::require_finite<InputError>(offset[i], i, name);
        detail::require_positive<InputError>(resolution[i], i, "resolution");
        term = make_term(offset[i], resolution[i], {beam_sigma, leading[event.index]});
      }
      chi2[event.begin + i] = term.chi2;
      ndf[event.begin + i] = term.ndf;
    }
  });
  return outputs;
}

}  // namespace

void bind_analysis(nb::module_& module) {
  module.def("missing_energy", batch_missing_energy);
  module.def("isolation", batch_isolation);
  module.def("particles", polar_particles);
  module.def("weighted_particles", weighted_particles);
  module.def("assign_origins", batch_origins);
  module.def("estimate_pileup", batch_pileup_estimate);
  module.def("chi2_terms", batch_chi2_terms);
  module.def("cms_origins", batch_cms_origins);
  module.def("no_lepton_origins", no_lepton_origins);
  module.def("origin_rules",
             [](const std::string& name) { return write_settings(origin_rules::by_name(name)); });
  module.attr("origin_rule_names") = to_tuple(origin_rules::names);
}

}  // namespace puppi::python
