// Takes the place of jet_writer.cpp in a build without FastJet.
#include <stdexcept>

#include "cli/writer.hpp"

namespace puppi::cli {

std::unique_ptr<Writer> jet_writer(const JetOptions&) {
  throw std::runtime_error(
      "this program was built without FastJet, so it cannot make jets; install FastJet (Debian: "
      "libfastjet-dev libfastjettools-dev) and build again");
}

}  // namespace puppi::cli
