// Like assert, but also in optimised builds: the examples are run as tests.
#pragma once

#include <cstdlib>
#include <iostream>

#define EXAMPLE_CHECK(condition) example::check(condition, #condition, __FILE__, __LINE__)

namespace example {

inline void check(bool holds, const char* condition, const char* file, int line) {
  if (holds) return;
  std::cerr << file << ':' << line << ": failed: " << condition << '\n';
  std::exit(EXIT_FAILURE);
}

}  // namespace example
