#include <iostream>

#include "puppi/weighter.hpp"

namespace puppi::test {
bool plain_unit(const PuppiWeighter& weighter, Workspace& workspace);
bool fast_unit(const PuppiWeighter& weighter, Workspace& workspace);
}  // namespace puppi::test

int main() {
  puppi::Workspace workspace;
  for (const std::string_view name : puppi::presets::names) {
    for (const puppi::Simd path : {puppi::Simd::automatic, puppi::Simd::portable}) {
      puppi::Config config = puppi::presets::by_name(name);
      config.simd = path;
      const puppi::PuppiWeighter weighter{config};
      if (puppi::test::plain_unit(weighter, workspace) &&
          puppi::test::fast_unit(weighter, workspace))
        continue;
      std::cerr << name << " on the " << to_string(path) << " path is wrong with mixed flags\n";
      return 1;
    }
  }
}
