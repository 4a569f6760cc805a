// The helpers that work beside a weighter, for a batch of events.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "batch.hpp"
#include "bindings.hpp"
#include "event_loop.hpp"
#include "particles.hpp"
#include "puppi/chi2_terms.hpp"
#include "puppi/missing_energy.hpp"
#include "puppi/origins.hpp"
#include "puppi/pileup_estimate.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

nb::dict batch_missing_energy(nb::handle events) {
  const Batch batch(events);
  nb::dict outputs;
  double* const px = add_output<double>(outputs, "px", batch.n_events());
  double* const py = add_output<double>(outputs, "py", batch.n_events());
  double* const pt = add_output<double>(outputs, "pt", batch.n_events());
  double* const phi = add_output<double>(outputs, "phi", batch.n_events());
  double* const sum_et = add_output<double>(outputs, "sum_et", batch.n_events());

  // A bad particle may have weight 0, and missing_energy checks all the others.
  ParticleReader particles(batch, BadParticles::drop);
  auto weights = batch.column<double>("weights");
  for_each_event(batch, [&](const Event& event) {
    const MissingEnergy missing = missing_energy(particles(event), weights(event));
    px[event.index] = missing.px;
    py[event.index] = missing.py;
    pt[event.index] = missing.pt();
    phi[event.index] = missing.phi();
    sum_et[event.index] = missing.sum_et;
  });
  return outputs;
}

/// For the plots, whichever coordinates the batch has.
nb::dict polar_momenta(nb::handle events) {
  const Batch batch(events);
  nb::dict outputs;
  double* const pt = add_output<double>(outputs, "pt", batch.n_particles());
  double* const eta = add_output<double>(outputs, "eta", batch.n_particles());
  double* const phi = add_output<double>(outputs, "phi", batch.n_particles());
  ParticleReader particles(batch, BadParticles::drop);
  for_each_event(batch, [&](const Event& event) {
    std::size_t row = event.begin;
    for (const Particle& particle : particles(event)) {
      pt[row] = particle.pt;
      eta[row] = particle.eta;
      phi[row++] = particle.phi;
    }
  });
  return outputs;
}

nb::dict batch_origins(nb::handle events, nb::handle settings) {
  const Batch batch(events);
  const auto rules = read_settings<OriginRules>(settings);
  nb::dict outputs;
  auto* const origin = add_output<std::int8_t>(outputs, "origin", batch.n_particles());

  ParticleReader read_particles(batch);
  auto read_charge = batch.column<double>("charge");
  auto read_vertex = batch.column<int>("vertex", no_vertex);
  auto read_nearest = batch.column<int>("nearest_vertex", no_vertex);
  auto read_dz = batch.column<double>("dz");
  const double* const leading_index = batch.per_event("leading_vertex");
  const double* const leading_dz = batch.per_event("leading_dz");
  std::vector<Track> tracks;
  for_each_event(batch, [&](const Event& event) {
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
    for (const Origin assigned : assign_origins(tracks, rules, leading)) {
      origin[row++] = static_cast<std::int8_t>(assigned);
    }
  });
  return outputs;
}

nb::dict batch_pileup_estimate(nb::handle events, nb::handle settings) {
  const Batch batch(events);
  const auto counting = read_settings<TrackCounting>(settings);
  nb::dict outputs;
  double* const n_pileup = add_output<double>(outputs, "n_pileup", batch.n_events());
  ParticleReader particles(batch);
  for_each_event(batch, [&](const Event& event) {
    n_pileup[event.index] = estimate_pileup(particles(event), counting);
  });
  return outputs;
}

/// `name` is "dz" or "dt". A particle whose column "measured" is 0 gets the empty term.
nb::dict batch_chi2_terms(nb::handle events, const std::string& name, double beam_sigma) {
  const Batch batch(events);
  nb::dict outputs;
  double* const chi2 = add_output<double>(outputs, "chi2", batch.n_particles());
  auto* const ndf = add_output<std::int32_t>(outputs, "ndf", batch.n_particles());

  const auto make_term = name == "dz" ? chi2_from_dz : chi2_from_time;
  auto read_offset = batch.column<double>(name.c_str());
  auto read_resolution = batch.column<double>("resolution");
  auto read_measured = batch.column<int>("measured", 1);
  const double* const leading = batch.per_event("leading_vertex");
  for_each_event(batch, [&](const Event& event) {
    const auto offset = read_offset(event);
    const auto resolution = read_resolution(event);
    const auto measured = read_measured(event);
    for (std::size_t i = 0; i < event.size; ++i) {
      Chi2Term term;
      if (measured[i] != 0) {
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
  module.def("polar_momenta", polar_momenta);
  module.def("assign_origins", batch_origins);
  module.def("estimate_pileup", batch_pileup_estimate);
  module.def("chi2_terms", batch_chi2_terms);
  module.def("cms_run3_origin_rules", [] { return write_settings(origin_rules::cms_run3()); });
  module.def("cms_phase2_origin_rules", [] { return write_settings(origin_rules::cms_phase2()); });
}

}  // namespace puppi::python
