// Reading any supported range, element by element, through ParticleAdaptor.
#pragma once

#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include "puppi/adaptor.hpp"
#include "puppi/errors.hpp"
#include "puppi/particle.hpp"

namespace puppi::detail {

template <class T>
using Adapted = std::decay_t<decltype(ParticleAdaptor<T>::get(std::declval<const T&>()))>;

template <class T>
inline constexpr bool has_measurements = std::is_same_v<T, WithMeasurements<Particle>> ||
                                         std::is_same_v<T, WithMeasurements<CartesianParticle>>;

template <class T, class = void>
inline constexpr bool has_adaptor = false;
template <class T>
inline constexpr bool has_adaptor<T, std::void_t<Adapted<T>>> =
    std::is_same_v<Adapted<T>, Particle> || std::is_same_v<Adapted<T>, CartesianParticle> ||
    has_measurements<Adapted<T>>;

template <class T, class = void>
inline constexpr bool is_pointer_like = false;
template <class T>
inline constexpr bool is_pointer_like<T, std::void_t<decltype(*std::declval<const T&>())>> =
    std::is_constructible_v<bool, const T&>;

template <class T>
inline constexpr bool is_reference_wrapper = false;
template <class T>
inline constexpr bool is_reference_wrapper<std::reference_wrapper<T>> = true;

/// The element at `index` as whichever kind of particle its adaptor gives.
template <class T>
auto adapt(const T& element, [[maybe_unused]] std::size_t index) {
  if constexpr (has_adaptor<T>) {
    return Adapted<T>(ParticleAdaptor<T>::get(element));
  } else if constexpr (is_reference_wrapper<T>) {
    return adapt(element.get(), index);
  } else if constexpr (is_pointer_like<T>) {
    if (!static_cast<bool>(element)) throw InputError(index, "pointer", "is null");
    return adapt(*element, index);
  } else {
    static_assert(has_adaptor<T>,
                  "puppi cannot read this particle type. Specialise puppi::ParticleAdaptor<T> with "
                  "`static puppi::Particle get(const T&)` or "
                  "`static puppi::CartesianParticle get(const T&)`.");
    return Particle{};
  }
}

inline const Particle& as_particle(const Particle& particle) { return particle; }
inline Particle as_particle(const CartesianParticle& particle) { return to_particle(particle); }
inline CartesianParticle as_cartesian(const Particle& particle) { return to_cartesian(particle); }
inline const CartesianParticle& as_cartesian(const CartesianParticle& particle) { return particle; }

/// Calls visit(index, adapted element) in one pass over the range, and returns the count.
template <class Range, class Visit>
std::size_t for_each_particle(Range&& range, Visit&& visit) {
  std::size_t index = 0;
  for (auto&& element : range) {
    visit(index, adapt(element, index));
    ++index;
  }
  return index;
}

}  // namespace puppi::detail
