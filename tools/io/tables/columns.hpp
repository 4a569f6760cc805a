// What a table's columns or a record's fields hold, from their names. The program and Python both
// ask here.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/text.hpp"
#include "puppi/measurements.hpp"

namespace puppi::io {

enum class Quantity {
  pt,
  eta,
  phi,
  px,
  py,
  pz,
  energy,
  mass,
  charge,
  npu,
  pdg_id,
  vertex,
  origin,
  run,
  lumi,
  event,
  first_measurement,  ///< Those of measurement_columns follow each other from here.
  unused = first_measurement + static_cast<int>(measurement_columns.size()),
};

inline constexpr std::size_t quantity_count = static_cast<std::size_t>(Quantity::unused);

/// That of measurement_columns[i].
constexpr Quantity measurement(std::size_t i) {
  return Quantity(static_cast<std::size_t>(Quantity::first_measurement) + i);
}

constexpr bool is_measurement(Quantity q) {
  return q >= Quantity::first_measurement && q != Quantity::unused;
}

const std::string& usual_name(Quantity quantity);

/// From a quantity's usual name to the column that the user chose for it, or to "" for none.
using ChosenColumns = std::map<std::string, std::string>;

/// Throws std::invalid_argument for a key that is no quantity.
void check_chosen(const ChosenColumns& chosen);

struct Column {
  std::size_t position = npos;
  /// To GeV, radians, cm or ns, from the unit in the name.
  double scale = 1;
  /// Why it cannot be used, such as a second column for the same quantity.
  std::string fault{};
};

struct Columns {
  std::array<Column, quantity_count> by_quantity{};
  /// What the momentum's names share, as "pfcands" for PFCands_pt.
  std::string prefix{};

  Column& operator[](Quantity q) { return by_quantity[static_cast<std::size_t>(q)]; }
  const Column& operator[](Quantity q) const { return by_quantity[static_cast<std::size_t>(q)]; }
  bool has(Quantity q) const { return (*this)[q].position != npos; }
  bool has_polar() const { return has(Quantity::pt) && has(Quantity::eta) && has(Quantity::phi); }
  bool has_cartesian() const { return has(Quantity::px) && has(Quantity::py) && has(Quantity::pz); }
  Quantity quantity_at(std::size_t position) const;
  std::size_t count() const;
};

/// A table must be clearer than the fields of `records`: among those "pt" wins over "PT", and two
/// thirds of a momentum make a prefix.
Columns match_columns(const std::vector<std::string>& names, const ChosenColumns& chosen,
                      bool records = false);

/// The position of any other column, whatever its case and punctuation, or npos.
std::size_t find_column(const std::vector<std::string>& names, const std::string& prefix,
                        const std::string& wanted);

}  // namespace puppi::io
