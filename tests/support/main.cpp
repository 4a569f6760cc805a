// The main() of every Catch2 program.
#if PUPPI_CATCH_VERSION >= 3
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#endif

#include <iostream>

#include "support/catch.hpp"

namespace {
bool skipped = false;
}

void puppi::test::mark_skipped(const std::string& reason) {
  std::cout << "skipped: " << reason << '\n';
  skipped = true;
}

int main(int argc, char* argv[]) {
  const int status = Catch::Session().run(argc, argv);
  // Version 2 returns the number of failures, which must not be read as a skip.
  if (status == PUPPI_SKIP_STATUS) return 1;
  return status == 0 && skipped ? PUPPI_SKIP_STATUS : status;
}
