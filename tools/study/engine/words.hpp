// One line of a request: words and "quoted words", read from left to right.
#pragma once

#include <iomanip>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace puppi::study {

class Words {
 public:
  explicit Words(const std::string& line) : stream_(line) {}

  bool empty() { return (stream_ >> std::ws).eof(); }

  template <class T = std::string>
  T next() {
    T value{};
    if constexpr (std::is_same_v<T, std::string>) {
      stream_ >> std::quoted(value);
    } else {
      stream_ >> value;
    }
    if (stream_.fail()) throw std::runtime_error("cannot read the request: " + stream_.str());
    return value;
  }

 private:
  std::istringstream stream_;
};

}  // namespace puppi::study
