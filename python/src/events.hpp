// Many events as flat NumPy columns, readable and writable without the GIL.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "puppi/detail/base/numbers.hpp"
#include "puppi/errors.hpp"
#include "puppi/span.hpp"

namespace puppi::python {

namespace nb = nanobind;

template <class... Constraints>
using FlatArray = nb::ndarray<Constraints..., nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// The entries [begin, begin + size) of every per-particle column.
struct Event {
  std::size_t index;
  std::size_t begin;
  std::size_t size;
};

/// Zero if and only if an int holds the value. Free of branches for integers, to vectorise.
template <class Stored>
std::uint64_t int_excess(Stored value) {
  if constexpr (std::is_integral_v<Stored>) {
    return (static_cast<std::uint64_t>(value) + 0x8000'0000) >> 32;
  } else {
    const double real = value;
    return !(real >= std::numeric_limits<int>::min() && real <= std::numeric_limits<int>::max() &&
             real == static_cast<int>(real));
  }
}

/// Where a column's entries are in its array: see Python's Selection.
struct Selection {
  std::size_t array_size = 0;
  const std::int64_t* starts = nullptr;
  const std::int64_t* rows = nullptr;
  std::size_t n_rows = 0;

  /// The event's first entry in `rows`, or without them in the array.
  std::size_t start(const Event& event) const {
    if (starts == nullptr) return event.begin;
    if (event.size == 0) return 0;
    const std::size_t size = rows != nullptr ? n_rows : array_size;
    return within(starts[event.index], size < event.size ? 0 : size - event.size + 1);
  }

  static std::size_t within(std::int64_t index, std::size_t size) {
    if (static_cast<std::size_t>(index) < size) return static_cast<std::size_t>(index);
    throw std::invalid_argument("an array's index points outside its contents");
  }
};

/// A column in any of the usual dtypes, read as double or int. It converts one event at a time into
/// a buffer that stays in the cache, so each thread needs its own copy.
template <class T>
class Column {
 public:
  using Data = std::variant<std::monostate, const double*, const float*, const std::int64_t*,
                            const std::int32_t*, const std::int8_t*, const std::uint8_t*>;

  Column(const char* name, Data data, T fallback, Selection selection = {})
      : name_(name), data_(data), fallback_(fallback), selection_(selection) {}

  bool given() const { return data_.index() != 0; }

  /// The event's values in place, or null unless they are stored together as this type.
  template <class Stored>
  const Stored* stored_as(const Event& event) const {
    const auto* data = std::get_if<const Stored*>(&data_);
    return data != nullptr && selection_.rows == nullptr ? *data + selection_.start(event)
                                                         : nullptr;
  }

  /// Valid until the next call. A column that was not given holds its fallback throughout.
  Span<T> operator()(const Event& event) {
    return {std::visit([&](auto data) { return read(data, event); }, data_), event.size};
  }

 private:
  const T* read(std::monostate, const Event& event) {
    if (buffer_.size() < event.size) buffer_.resize(event.size, fallback_);
    return buffer_.data();
  }

  template <class Stored>
  const T* read(const Stored* data, const Event& event) {
    const std::size_t start = selection_.start(event);
    if (selection_.rows != nullptr) {
      const std::int64_t* rows = selection_.rows + start;
      const std::size_t size = selection_.array_size;
      return convert(event.size,
                     [=](std::size_t i) { return data[Selection::within(rows[i], size)]; });
    }
    if constexpr (std::is_same_v<Stored, T>) return data + start;
    return convert(event.size, [=](std::size_t i) { return data[start + i]; });
  }

  template <class Get>
  const T* convert(std::size_t size, Get get) {
    if constexpr (std::is_integral_v<T> && !std::is_same_v<decltype(get(0)), T>) {
      std::uint64_t any_excess = 0;
      for (std::size_t i = 0; i < size; ++i) any_excess |= int_excess(get(i));
      for (std::size_t i = 0; any_excess != 0; ++i) {
        if (int_excess(get(i)) == 0) continue;
        const std::string value = detail::to_text(static_cast<double>(get(i)));
        throw InputError(i, name_, "must be a 32-bit whole number, but is " + value);
      }
    }
    if (buffer_.size() < size) buffer_.resize(size);
    T* const values = buffer_.data();
    for (std::size_t i = 0; i < size; ++i) values[i] = static_cast<T>(get(i));
    return values;
  }

  const char* name_;
  Data data_;
  T fallback_;
  Selection selection_;
  std::vector<T> buffer_;
};

/// A view of Python's Events, which keeps the arrays alive. The user's mistakes are reported when
/// that is made; the checks here only keep every read within bounds.
class Events {
 public:
  Events() = default;
  explicit Events(nb::handle events)
      : events_(events),
        offsets_(nb::cast<FlatArray<const std::int64_t>>(events.attr("offsets"), false)) {
    const std::int64_t* first = offsets_.data();
    if (offsets_.size() == 0 || *first != 0 || !std::is_sorted(first, first + offsets_.size())) {
      throw std::invalid_argument("offsets must rise from 0");
    }
  }

  std::size_t size() const { return offsets_.size() - 1; }
  std::size_t n_particles() const { return offset(size()); }
  Event operator[](std::size_t index) const {
    return {index, offset(index), offset(index + 1) - offset(index)};
  }

  /// One of a particle's own fields, such as pt.
  template <class T>
  Column<T> field(const char* name) const {
    return read<T>(name, events_.attr(name), 0);
  }

  /// One of the optional, named columns.
  template <class T>
  Column<T> column(const char* name, T fallback = 0) const {
    return read<T>(name, events_.attr("named").attr("get")(name), fallback);
  }

  /// The column with one entry per event, or null.
  const double* per_event(const char* name) const {
    const nb::object given = events_.attr("per_event").attr("get")(name);
    if (given.is_none()) return nullptr;
    const auto array = nb::cast<FlatArray<const double>>(given, false);
    if (array.size() != size()) throw unusable(name);
    return array.data();
  }

 private:
  std::size_t offset(std::size_t i) const { return static_cast<std::size_t>(offsets_.data()[i]); }

  template <class T>
  Column<T> read(const char* name, const nb::object& given, T fallback) const {
    if (given.is_none()) return {name, {}, fallback};
    const bool is_selection = nb::hasattr(given, "starts");
    const auto array =
        nb::cast<FlatArray<nb::ro>>(is_selection ? given.attr("values") : given, false);
    typename Column<T>::Data data;
    const auto read_as = [&](auto zero) {
      using Stored = decltype(zero);
      if (array.dtype() == nb::dtype<Stored>()) data = static_cast<const Stored*>(array.data());
    };
    read_as(double{});
    read_as(float{});
    read_as(std::int64_t{});
    read_as(std::int32_t{});
    read_as(std::int8_t{});
    read_as(std::uint8_t{});
    if (data.index() == 0 || (!is_selection && array.size() != n_particles())) throw unusable(name);
    return {name, data, fallback,
            is_selection ? selection(name, given, array.size()) : Selection{}};
  }

  Selection selection(const char* name, nb::handle given, std::size_t array_size) const {
    const auto starts = nb::cast<FlatArray<const std::int64_t>>(given.attr("starts"), false);
    if (starts.size() != size()) throw unusable(name);
    if (given.attr("rows").is_none()) return {array_size, starts.data()};
    const auto rows = nb::cast<FlatArray<const std::int64_t>>(given.attr("rows"), false);
    return {array_size, starts.data(), rows.data(), rows.size()};
  }

  static std::invalid_argument unusable(const char* name) {
    return std::invalid_argument(std::string(name) + " has the wrong length or dtype");
  }

  nb::handle events_;
  FlatArray<const std::int64_t> offsets_;
};

/// An entry of a per-event column that is a count or an index.
inline int whole_number(double value, const char* name) {
  if (value >= 0 && value <= std::numeric_limits<int>::max() && value == static_cast<int>(value)) {
    return static_cast<int>(value);
  }
  throw InputError(name, "must be a whole number from 0 up, but is " + detail::to_text(value));
}

/// Adds an unfilled array to `outputs` and returns its memory. NumPy allocates it, as it asks for
/// huge pages: with ordinary ones the page faults would be most of a batch's overhead.
template <class T>
T* add_output(nb::dict& outputs, const char* name, std::size_t size) {
  const char* kind = std::is_same_v<T, bool> ? "b" : std::is_integral_v<T> ? "i" : "f";
  const nb::object array =
      nb::module_::import_("numpy").attr("empty")(size, nb::str("{}{}").format(kind, sizeof(T)));
  outputs[name] = array;
  return nb::cast<FlatArray<T>>(array, false).data();
}

/// New columns of one length, which are filled a row at a time.
template <class... T>
class Outputs {
  template <class>
  using Name = const char*;

 public:
  Outputs(std::size_t size, Name<T>... names, const nb::dict& beside = {})
      : arrays(beside), columns_{add_output<T>(arrays, names, size)...} {}

  /// Does not touch Python.
  template <class... Values>
  void set(std::size_t row, Values... values) const {
    std::apply([&](T*... column) { ((column[row] = static_cast<T>(values)), ...); }, columns_);
  }

  nb::dict arrays;

 private:
  std::tuple<T*...> columns_;
};

}  // namespace puppi::python

/// Lets a bound function take `const Events&`.
template <>
struct nanobind::detail::type_caster<puppi::python::Events> {
  NB_TYPE_CASTER(puppi::python::Events, const_name("Events"))

  bool from_python(handle given, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    try {
      value = puppi::python::Events(given);
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }
};
