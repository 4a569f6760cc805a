// The helpers that work beside a weighter, for many events.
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

nb::dict missing_energy_of(const Events& events) {
  const Outputs<double, double, double, double, double> outputs(events.size(), "px", "py", "pt",
                                                                "phi", "sum_et");

  // A bad particle may have weight 0, and missing_energy checks all the others.
  ParticleReader particles(events, BadParticles::drop);
  auto weights = events.column<double>("weights");
  for_each_event(events, [&](const Event& event) {
    const MissingEnergy missing = missing_energy(particles(event), weights(event));
    outputs.set(event.index, missing.px, missing.py, missing.pt(), missing.phi(), missing.sum_et);
  });
  return outputs.arrays;
}

/// The candidates' column "event" is each one's index in `events`, or -1 to skip it.
nb::dict isolation_of(const Events& events, const Events& candidates, double radius,
                      double veto_radius) {
  const Outputs<double, double, double> outputs(candidates.n_particles(), "tracks", "neutrals",
                                                "relative");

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
      outputs.set(list.begin + i, sums.tracks, sums.neutrals, sums.relative);
    }
  });
  return outputs.arrays;
}

/// Whichever coordinates the events have.
nb::dict polar_particles(const Events& events) {
  const Outputs<double, double, double, double, int, int> outputs(
      events.n_particles(), "pt", "eta", "phi", "mass", "origin", "pdg_id");
  ParticleReader particles(events, BadParticles::drop);
  for_each_event(events, [&](const Event& event) {
    std::size_t row = event.begin;
    for (const Particle& p : particles(event)) {
      outputs.set(row++, p.pt, p.eta, p.phi, p.mass, p.origin, p.pdg_id);
    }
  });
  return outputs.arrays;
}

/// The columns may be longer than the last of the "offsets", as a particle without pT is left out.
nb::dict weighted_particles(const Events& events) {
  auto read_weights = events.column<double>("weights");
  std::size_t most = 0;
  for_each_event(events, [&](const Event& event) {
    for (const double weight : read_weights(event)) most += weight != 0 ? 1 : 0;
  });
  Outputs<double, double, double, double, double, std::int64_t> outputs(most, "px", "py", "pz", "E",
                                                                        "weight", "index");
  auto* const offsets = add_output<std::int64_t>(outputs.arrays, "offsets", events.size() + 1);

  std::size_t row = 0;
  const auto add = [&](std::size_t index, const Particle& particle, const auto&, double weight) {
    const CartesianParticle p = to_cartesian(particle);
    if (!detail::is_finite(p.e)) {
      throw InputError(index, "eta", "is too large for a four-vector: its energy overflows");
    }
    if (row == most) throw InputError("weights", "were changed during the call");
    outputs.set(row++, weight * p.px, weight * p.py, weight * p.pz, weight * p.e, weight, index);
  };
  ParticleReader particles(events, BadParticles::drop);
  offsets[0] = 0;
  for_each_event(events, [&](const Event& event) {
    detail::for_each_survivor(particles(event), read_weights(event), add);
    offsets[event.index + 1] = static_cast<std::int64_t>(row);
  });
  return outputs.arrays;
}

nb::dict origins_of(const Events& events, nb::handle settings) {
  const auto rules = read_settings<OriginRules>(settings);
  const Outputs<std::int8_t> outputs(events.n_particles(), "origin");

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
    std::size_t row = event.begin;
    for (const Origin origin : assign_origins(tracks, rules, leading)) outputs.set(row++, origin);
  });
  return outputs.arrays;
}

nb::dict cms_origins_of(const Events& events, nb::handle settings) {
  const auto rules = read_settings<OriginRules>(settings);
  const Outputs<std::int8_t> outputs(events.n_particles(), "origin");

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
    std::size_t row = event.begin;
    for (const Origin origin : cms_origins(candidates, rules)) outputs.set(row++, origin);
  });
  return outputs.arrays;
}

nb::dict no_lepton_origins(const Events& events) {
  const Outputs<std::int8_t> outputs(events.n_particles(), "origin");
  ParticleReader particles(events);
  for_each_event(events, [&](const Event& event) {
    std::size_t row = event.begin;
    for (const Particle& particle : particles(event)) {
      if (particle.origin < Origin::unknown || particle.origin > Origin::spectator) {
        throw InputError(row - event.begin, "origin", "must be 0 to 3");
      }
      outputs.set(row++, no_lepton_origin(particle.origin, particle.pdg_id));
    }
  });
  return outputs.arrays;
}

nb::dict pileup_of(const Events& events, nb::handle settings) {
  const auto counting = read_settings<TrackCounting>(settings);
  const Outputs<double> outputs(events.size(), "n_pileup");
  ParticleReader particles(events);
  for_each_event(events, [&](const Event& event) {
    outputs.set(event.index, estimate_pileup(particles(event), counting));
  });
  return outputs.arrays;
}

/// `name` is "dz" or "dt". A particle that was not measured gets the empty term.
nb::dict chi2_terms_of(const Events& events, const std::string& name, double beam_sigma) {
  const Outputs<double, std::int32_t> outputs(events.n_particles(), "chi2", "ndf");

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
      outputs.set(event.begin + i, term.chi2, term.ndf);
    }
  });
  return outputs.arrays;
}

}  // namespace

void bind_analysis(nb::module_& module) {
  module.def("missing_energy", missing_energy_of);
  module.def("isolation", isolation_of);
  module.def("particles", polar_particles);
  module.def("weighted_particles", weighted_particles);
  module.def("assign_origins", origins_of);
  module.def("estimate_pileup", pileup_of);
  module.def("chi2_terms", chi2_terms_of);
  module.def("cms_origins", cms_origins_of);
  module.def("no_lepton_origins", no_lepton_origins);
  module.def("origin_rules",
             [](const std::string& name) { return write_settings(origin_rules::by_name(name)); });
  module.attr("origin_rule_names") = to_tuple(origin_rules::names);
}

}  // namespace puppi::python
