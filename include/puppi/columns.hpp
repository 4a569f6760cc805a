// Plain columns, as ROOT and NumPy users hold them, seen as a range of particles.
#pragma once

#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>

#include "puppi/errors.hpp"
#include "puppi/particle.hpp"
#include "puppi/span.hpp"

namespace puppi {
namespace detail {

/// Stands in for a column that was not given.
struct ZeroColumn {
  constexpr int operator[](std::size_t /*index*/) const { return 0; }
};

template <class Column>
void check_length(const char* name, const Column& column, std::size_t expected) {
  if constexpr (!std::is_same_v<Column, ZeroColumn>) {
    const auto size = static_cast<std::size_t>(std::size(column));
    if (size == expected) return;
    throw InputError(name, printed("has %zu entries, but pt has %zu", size, expected));
  }
}

/// A code beyond the enumerators stays invalid, however wide its type, and is reported later.
template <class Code>
Origin to_origin(Code code) {
  static_assert(std::is_integral_v<Code> || std::is_same_v<Code, Origin>,
                "the origin column must hold puppi::Origin or integers from 0 to 3");
  const auto value = static_cast<long long>(code);
  return static_cast<Origin>(value == static_cast<int>(value) ? static_cast<int>(value) : -1);
}

/// Each parameter is a reference for a column that the caller keeps, and a value for a temporary.
template <class Pt, class Eta, class Phi, class Origins, class Mass, class PdgId>
struct ColumnRange {
  Pt pt;
  Eta eta;
  Phi phi;
  Origins origin;
  Mass mass;
  PdgId pdg_id;

  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = Particle;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Particle;

    const ColumnRange* range;
    std::size_t index;

    Particle operator*() const { return (*range)[index]; }
    Iterator& operator++() {
      ++index;
      return *this;
    }
    Iterator operator++(int) { return {range, index++}; }
    bool operator==(const Iterator& other) const { return index == other.index; }
    bool operator!=(const Iterator& other) const { return index != other.index; }
  };

  Particle operator[](std::size_t i) const {
    return {static_cast<double>(pt[i]),   static_cast<double>(eta[i]), static_cast<double>(phi[i]),
            static_cast<double>(mass[i]), to_origin(origin[i]),        static_cast<int>(pdg_id[i])};
  }
  std::size_t size() const { return static_cast<std::size_t>(std::size(pt)); }
  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size()}; }
};

}  // namespace detail

/// A range of particles over columns of equal length: anything with a size and operator[], such as
/// std::vector, ROOT::RVec or Span(pointer, size). Origins are Origin values or integers. Nothing
/// is copied, so the columns must outlive the range. Throws InputError if their lengths differ.
template <class Pt, class Eta, class Phi, class Origins, class Mass = detail::ZeroColumn,
          class PdgId = detail::ZeroColumn>
auto columns(Pt&& pt, Eta&& eta, Phi&& phi, Origins&& origin, Mass&& mass = {},
             PdgId&& pdg_id = {}) {
  const auto size = static_cast<std::size_t>(std::size(pt));
  detail::check_length("eta", eta, size);
  detail::check_length("phi", phi, size);
  detail::check_length("origin", origin, size);
  detail::check_length("mass", mass, size);
  detail::check_length("pdg_id", pdg_id, size);
  return detail::ColumnRange<Pt, Eta, Phi, Origins, Mass, PdgId>{
      std::forward<Pt>(pt),          std::forward<Eta>(eta),   std::forward<Phi>(phi),
      std::forward<Origins>(origin), std::forward<Mass>(mass), std::forward<PdgId>(pdg_id)};
}

}  // namespace puppi
