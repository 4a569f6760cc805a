// How a user's own particle type is read, without changing that type.
#pragma once

#include "puppi/particle.hpp"

namespace puppi {

/// Specialise this with `static Particle get(const T&)`, or with a `get` that returns a
/// CartesianParticle, or either of them WithMeasurements. Ranges of T then work everywhere, as do
/// ranges of raw or smart pointers to T and of std::reference_wrapper<T>. `Enable` lets one
/// specialisation cover a family of types.
template <class T, class Enable = void>
struct ParticleAdaptor {};

template <>
struct ParticleAdaptor<Particle> {
  static const Particle& get(const Particle& particle) { return particle; }
};

template <>
struct ParticleAdaptor<CartesianParticle> {
  static const CartesianParticle& get(const CartesianParticle& particle) { return particle; }
};

template <class Base>
struct ParticleAdaptor<WithMeasurements<Base>> {
  static const auto& get(const WithMeasurements<Base>& particle) { return particle; }
};

}  // namespace puppi
