// The events in examples/data: 40 Pythia dijets, and 100 minimum-bias collisions for their pileup.
#pragma once

#include <cmath>
#include <cstddef>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <puppi/particle.hpp>
#include <puppi/sim.hpp>

namespace example {

/// One particle a line, as `px py pz m pdg_id`, and `end` after each collision.
inline std::vector<puppi::sim::Collision> read_collisions(const std::string& name) {
  const std::string path = PUPPI_SOURCE_DIR "/examples/data/" + name;
  std::ifstream file(path);
  std::vector<puppi::sim::Collision> collisions;
  std::vector<puppi::CartesianParticle> particles;
  std::string line;
  for (int number = 1; std::getline(file, line); ++number) {
    if (line.empty() || line[0] == '#') continue;
    if (line.rfind("end", 0) == 0) {
      collisions.push_back(puppi::sim::to_collision(particles));
      particles.clear();
      continue;
    }
    puppi::CartesianParticle p;
    double mass = 0;
    if (!(std::istringstream(line) >> p.px >> p.py >> p.pz >> mass >> p.pdg_id)) {
      throw std::runtime_error(path + ":" + std::to_string(number) + ": not `px py pz m pdg_id`");
    }
    p.e = std::hypot(std::hypot(p.px, p.py, p.pz), mass);
    particles.push_back(p);
  }
  if (collisions.empty()) throw std::runtime_error(path + ": no events could be read");
  return collisions;
}

class Sample {
 public:
  std::size_t size() const { return dijets_.size(); }

  /// Generator level. Numbers beyond size() give the same dijets again, with other pileup.
  std::vector<puppi::sim::TrueParticle> truth(std::size_t event, std::size_t n_pileup) const {
    return overlay_(dijets_[event % size()], event, n_pileup).particles;
  }

  /// Pileup with no hard collision.
  std::vector<puppi::sim::TrueParticle> minimum_bias(std::size_t event, std::size_t count) const {
    return overlay_({}, event, count).particles;
  }

  /// As the paper's detector sees it.
  std::vector<puppi::Particle> detected(std::size_t event, std::size_t n_pileup) const {
    return puppi::sim::Detector{}(truth(event, n_pileup), event).particles;
  }

 private:
  std::vector<puppi::sim::Collision> dijets_ = read_collisions("dijet.pu14");
  puppi::sim::Overlay overlay_{read_collisions("minbias.pu14")};
};

}  // namespace example
