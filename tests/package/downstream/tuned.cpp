#include <puppi/toml.hpp>

// Takes tests/cli/data/edited.toml.
int main(int argc, char* argv[]) {
  return argc == 2 && puppi::read_config(argv[1]).regions.at(0).metric.cone_radius == 0.4 ? 0 : 1;
}
