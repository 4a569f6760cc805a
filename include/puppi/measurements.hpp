// What a detector may measure of a particle besides its momentum, as optional columns.
#pragma once

#include <array>
#include <cstddef>
#include <iterator>
#include <memory>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "puppi/detail/base/named.hpp"
#include "puppi/detail/base/numbers.hpp"
#include "puppi/span.hpp"

namespace puppi {

/// A view of the caller's values, one for each particle. Given a temporary container, it keeps that
/// alive itself. Given floats for doubles, it keeps a copy of them as they are at that moment.
template <class T>
class PerParticle : public Span<T> {
  template <class Container>
  using IfViewable = std::enable_if_t<std::is_constructible_v<Span<T>, const Container&>>;
  template <class Container>
  using ValueOf = std::decay_t<decltype(*std::begin(std::declval<const Container&>()))>;

 public:
  PerParticle() = default;
  PerParticle(const T* data, std::size_t size) : Span<T>(data, size) {}

  template <class Container, class = IfViewable<Container>,
            class = std::enable_if_t<!std::is_base_of_v<PerParticle, std::decay_t<Container>>>>
  // NOLINTNEXTLINE(google-explicit-constructor,bugprone-forwarding-reference-overload)
  PerParticle(Container&& values) {
    Span<T>& view = *this;
    using Held = std::decay_t<Container>;
    if constexpr (std::is_reference_v<Container> || std::is_same_v<Held, Span<T>>) {
      view = values;
    } else {
      const auto owner = std::make_shared<Held>(std::forward<Container>(values));
      view = *owner;
      owner_ = owner;
    }
  }

  template <class Container, class = std::enable_if_t<std::is_same_v<T, double> &&
                                                      std::is_same_v<ValueOf<Container>, float>>>
  PerParticle(const Container& values)  // NOLINT(google-explicit-constructor)
      : PerParticle(std::vector<T>(std::begin(values), std::end(values))) {}

 private:
  std::shared_ptr<const void> owner_;
};

/// Each column is empty, or has one value for each input, which is NaN where it was not measured.
/// The learned weights read them, and refuse an infinity or a negative error. The presets do not.
struct Measurements {
  /// A track's distance along the beam from the leading vertex, in cm. Exactly -1 is PFNano's mark
  /// for a track that has none, and counts as not measured.
  PerParticle<double> dz{};
  PerParticle<double> dz_error{};
  /// The time after the leading vertex's, in ns, with the time of flight taken off.
  PerParticle<double> dt{};
  PerParticle<double> dt_error{};
};

struct MeasurementColumn {
  std::string_view name;
  std::string_view unit;
  PerParticle<double> Measurements::*values;
};

/// Every front end takes its optional columns from this list, under these names. One whose name
/// ends in `_error` is the error of the one before it.
inline constexpr std::array<MeasurementColumn, 4> measurement_columns = {{
    {"dz", "cm", &Measurements::dz},
    {"dz_error", "cm", &Measurements::dz_error},
    {"dt", "ns", &Measurements::dt},
    {"dt_error", "ns", &Measurements::dt_error},
}};

/// Throws a ConfigError that lists the names if there is no such column.
inline const MeasurementColumn& measurement_column(std::string_view name) {
  detail::Names<measurement_columns.size()> names;
  for (std::size_t c = 0; c < names.size(); ++c) names[c] = measurement_columns[c].name;
  return measurement_columns[detail::index_of("measurement", name, names)];
}

/// These hold under -ffast-math too, where std::isnan does not.
inline bool is_measured(const double& value) { return !detail::is_nan(value); }
inline bool is_measured_dz(const double& dz) { return is_measured(dz) && dz != -1; }

}  // namespace puppi
