// A batch's columns as the library's particles.
#pragma once

#include <cstddef>
#include <vector>

#include "batch.hpp"
#include "puppi/columns.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/require.hpp"
#include "puppi/particle.hpp"

namespace puppi::python {

/// Reads pt, eta and phi or else px, py and pz, with mass or energy, origin and pdg_id. What is not
/// given is 0. Like a Column, it serves one thread.
class ParticleReader {
 public:
  explicit ParticleReader(const Batch& batch, BadParticles bad_particles = BadParticles::error)
      : pt_(batch.column<double>("pt")),
        eta_(batch.column<double>("eta")),
        phi_(batch.column<double>("phi")),
        mass_(batch.column<double>("mass")),
        px_(batch.column<double>("px")),
        py_(batch.column<double>("py")),
        pz_(batch.column<double>("pz")),
        energy_(batch.column<double>("energy")),
        origin_(batch.column<int>("origin")),
        pdg_id_(batch.column<int>("pdg_id")),
        strict_(bad_particles == BadParticles::error) {}

  /// A range of Particle, valid until the next call.
  auto operator()(const Event& event) {
    const Momenta p = px_.given() || energy_.given() ? converted(event) : as_given(event);
    return columns(Reals{p.pt}, Reals{p.eta}, Reals{p.phi}, origin_(event), Reals{p.mass},
                   pdg_id_(event));
  }

 private:
  using Reals = Span<double>;
  struct Momenta {
    Reals pt, eta, phi, mass;
  };

  Momenta as_given(const Event& event) {
    return {pt_(event), eta_(event), phi_(event), mass_(event)};
  }

  Momenta converted(const Event& event) {
    Momenta p = as_given(event);
    const Reals px = finite(px_, event, "px");
    const Reals py = finite(py_, event, "py");
    const Reals pz = finite(pz_, event, "pz");
    const Reals energy = finite(energy_, event, "energy");

    const std::size_t n = event.size;
    buffer_.resize(4 * n);
    double* const pt = buffer_.data();
    double* const eta = pt + n;
    double* const phi = eta + n;
    double* const mass = phi + n;
    for (std::size_t i = 0; i < n; ++i) {
      CartesianParticle cartesian = px_.given() ? CartesianParticle{px[i], py[i], pz[i]}
                                                : to_cartesian({p.pt[i], p.eta[i], p.phi[i]});
      cartesian.e = energy[i];
      const Particle particle = to_particle(cartesian);
      pt[i] = particle.pt;
      eta[i] = particle.eta;
      phi[i] = particle.phi;
      mass[i] = particle.mass;
    }
    if (px_.given()) p = {{pt, n}, {eta, n}, {phi, n}, p.mass};
    if (energy_.given()) p.mass = {mass, n};
    return p;
  }

  /// Checked before the conversion, so that an error names the field that the user has.
  Reals finite(Column<double>& column, const Event& event, const char* name) const {
    const Reals values = column(event);
    if (!strict_ || !column.given()) return values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      detail::require_finite<InputError>(values[i], i, name);
    }
    return values;
  }

  Column<double> pt_, eta_, phi_, mass_, px_, py_, pz_, energy_;
  Column<int> origin_, pdg_id_;
  bool strict_;
  std::vector<double> buffer_;
};

}  // namespace puppi::python
