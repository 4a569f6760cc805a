// The events' columns as the library's particles.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "events.hpp"
#include "puppi/config.hpp"
#include "puppi/detail/base/require.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi::python {

/// Reads pt, eta and phi or else px, py and pz, with mass or energy, origin and pdg_id. What is not
/// given is 0. Like a Column, it serves one thread.
class ParticleReader {
 public:
  explicit ParticleReader(const Events& events, BadParticles bad_particles = BadParticles::error)
      : pt_(events.field<double>("pt")),
        eta_(events.field<double>("eta")),
        phi_(events.field<double>("phi")),
        mass_(events.field<double>("mass")),
        px_(events.field<double>("px")),
        py_(events.field<double>("py")),
        pz_(events.field<double>("pz")),
        energy_(events.field<double>("energy")),
        origin_(events.field<int>("origin")),
        pdg_id_(events.field<int>("pdg_id")),
        strict_(bad_particles == BadParticles::error) {}

  /// Valid until the next call. A weighter reads such an array in place.
  Span<Particle> operator()(const Event& event) {
    if (particles_.size() < event.size) particles_.resize(event.size);
    // NanoAOD's floats skip the columns' buffers, which saves a pass over each.
    const auto* pt = pt_.stored_as<float>(event);
    const auto* eta = eta_.stored_as<float>(event);
    const auto* phi = phi_.stored_as<float>(event);
    const auto* mass = mass_.stored_as<float>(event);
    if (pt != nullptr && eta != nullptr && phi != nullptr && (mass != nullptr || !mass_.given())) {
      fill(event, pt, eta, phi, mass);
    } else {
      fill(event, pt_(event).data(), eta_(event).data(), phi_(event).data(), mass_(event).data());
    }
    if (px_.given() || energy_.given()) convert(event);
    return {particles_.data(), event.size};
  }

 private:
  template <class Real>
  void fill(const Event& event, const Real* pt, const Real* eta, const Real* phi,
            const Real* mass) {
    // So do NumPy's default integers. If one is too large, its column says which.
    const auto* origin = origin_.stored_as<std::int64_t>(event);
    const auto* pdg_id = pdg_id_.stored_as<std::int64_t>(event);
    const bool in_place = origin != nullptr && (pdg_id != nullptr || !pdg_id_.given());
    if (in_place && copy(event.size, pt, eta, phi, mass, origin, pdg_id)) return;
    const Span<int> narrow_origin = origin_(event);
    copy(event.size, pt, eta, phi, mass, narrow_origin.data(), pdg_id_(event).data());
  }

  /// Returns whether every integer fitted an int.
  template <class Real, class Integer>
  bool copy(std::size_t size, const Real* pt, const Real* eta, const Real* phi, const Real* mass,
            const Integer* origin, const Integer* pdg_id) {
    Particle* const particles = particles_.data();
    std::uint64_t excess = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const Integer id = pdg_id != nullptr ? pdg_id[i] : 0;
      if constexpr (sizeof(Integer) > sizeof(int)) excess |= int_excess(origin[i]) | int_excess(id);
      particles[i] = {pt[i],
                      eta[i],
                      phi[i],
                      mass != nullptr ? mass[i] : 0.0,
                      static_cast<Origin>(origin[i]),
                      static_cast<int>(id)};
    }
    return excess == 0;
  }

  /// Replaces the coordinates that the Cartesian columns stand for.
  void convert(const Event& event) {
    const Span<double> px = finite(px_, event, "px");
    const Span<double> py = finite(py_, event, "py");
    const Span<double> pz = finite(pz_, event, "pz");
    const Span<double> energy = finite(energy_, event, "energy");
    for (std::size_t i = 0; i < event.size; ++i) {
      Particle& p = particles_[i];
      CartesianParticle cartesian =
          px_.given() ? CartesianParticle{px[i], py[i], pz[i], 0, p.origin, p.pdg_id}
                      : to_cartesian(p);
      cartesian.e = energy[i];
      const Particle converted = to_particle(cartesian);
      const double mass = energy_.given() ? converted.mass : p.mass;
      if (px_.given()) p = converted;
      p.mass = mass;
    }
  }

  /// Checked before the conversion, so that an error names the field that the user has.
  Span<double> finite(Column<double>& column, const Event& event, const char* name) const {
    const Span<double> values = column(event);
    if (!strict_ || !column.given()) return values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      detail::require_finite<InputError>(values[i], i, name);
    }
    return values;
  }

  Column<double> pt_, eta_, phi_, mass_, px_, py_, pz_, energy_;
  Column<int> origin_, pdg_id_;
  bool strict_;
  std::vector<Particle> particles_;
};

}  // namespace puppi::python
