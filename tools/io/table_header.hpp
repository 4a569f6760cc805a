// Finds out from a table's header what its columns hold.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/read_options.hpp"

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
  unused,
};

inline constexpr std::size_t quantity_count = static_cast<std::size_t>(Quantity::unused);

/// The usual name of each, as ReadOptions::column_names takes it.
std::array<std::string_view, quantity_count> quantity_names();

struct TableColumn {
  std::string name;
  Quantity quantity = Quantity::unused;
  /// To GeV or radians, from the unit in the name.
  double scale = 1;
};

struct TableHeader {
  char delimiter = ',';
  std::vector<TableColumn> columns;
  /// Why the table cannot be used, such as two columns for one quantity. Empty if it can.
  std::string fault;
  std::size_t line = 0;
  bool in_comment = false;

  bool has(Quantity quantity) const;
  bool has_polar_momentum() const;
  bool has_cartesian_momentum() const;
  bool has_momentum() const { return has_polar_momentum() || has_cartesian_momentum(); }
  std::size_t known_columns() const;
};

/// The line as a header, split at the delimiter that makes the most sense of it.
TableHeader read_table_header(std::string_view line, const ReadOptions& options);

/// The message for a file whose most promising line is this one, which has no momentum.
std::string why_not_a_header(const TableHeader& header);

}  // namespace puppi::io
