// Tells apart the collisions that were merged into one generator event.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "io/event.hpp"

namespace puppi::io {

/// Decays and multiple parton interactions are connected to their collision's beams, wherever they
/// lie. So a collision is all that descends from one pair of beams. Particles and vertices are
/// nodes, under the file's own numbers; 0 is none. A flawed graph is no error.
class CollisionGraph {
 public:
  /// In mm.
  using Position = std::array<double, 3>;

  void connect(int a, int b) {
    if (a != 0 && b != 0) edges_.emplace_back(a, b);
  }
  void add_beam(int particle) { beams_.push_back(particle); }
  /// One for each particle of the Event, in order.
  void add_final(int particle) { finals_.push_back(particle); }
  /// Only the first position in each connected piece matters.
  void place(int node, const Position& position) { places_.emplace_back(node, position); }
  /// Without it, the first collision is the hard one.
  void mark_hard(int node) { hard_ = node; }

  /// Sets the particles' vertices and the number of pileup collisions. Returns what the user should
  /// know, or null.
  const char* label(Event& event) const;

 private:
  std::vector<std::pair<int, int>> edges_;
  std::vector<int> beams_;
  std::vector<int> finals_;
  std::vector<std::pair<int, Position>> places_;
  int hard_ = 0;
};

}  // namespace puppi::io
