// A reply to the driver: a line "table NAME ROWS COLUMN...", then the rows as native floats.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace puppi::study {

class Table {
 public:
  Table(std::string name, std::string columns)
      : name_(std::move(name)), columns_(std::move(columns)) {}

  void add_row(std::initializer_list<double> row) {
    for (const double value : row) values_.push_back(static_cast<float>(value));
    ++rows_;
  }

  void write(std::ostream& out) const {
    out << "table " << name_ << ' ' << rows_ << ' ' << columns_ << '\n';
    out.write(reinterpret_cast<const char*>(values_.data()),
              static_cast<std::streamsize>(values_.size() * sizeof(float)));
  }

 private:
  std::string name_;
  std::string columns_;
  std::size_t rows_ = 0;
  std::vector<float> values_;
};

}  // namespace puppi::study
