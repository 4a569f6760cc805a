#include <string>
#include <vector>

#include <puppi/puppi.hpp>

// Takes the version that the package claims.
int main(int argc, char* argv[]) {
  const std::vector<puppi::Particle> particles = {{42, 0.3, 1.2, 0, puppi::Origin::leading, 211},
                                                  {9, 0.4, 1.2, 0, puppi::Origin::unknown, 22},
                                                  {1, -2, 0.1, 0, puppi::Origin::pileup, 211}};
  const auto result = puppi::PuppiWeighter{puppi::presets::paper()}(particles, 1);
  const bool same_version = argc == 2 && std::string(argv[1]) == puppi::version;
  return same_version && result.weights == std::vector<double>{1, 1, 0} ? 0 : 1;
}
