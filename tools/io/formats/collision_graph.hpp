// Tells apart the collisions that were merged into one generator event.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include "io/event.hpp"

namespace puppi::io {

/// Decays and multiple parton interactions are connected to their collision's beams, wherever they
/// lie. So a collision is all that descends from one pair of beams. Particles and vertices are
/// nodes, under the file's own numbers; 0 is none. A flawed graph is no error.
class CollisionGraph {
 public:
  using Position = std::array<double, 3>;

  std::vector<int> beams;
  /// One for each particle of the Event.
  std::vector<int> finals;
  std::vector<std::pair<int, Position>> vertices;
  /// Without it, the first collision is the hard one.
  int signal_vertex = 0;

  void connect(int a, int b) {
    if (a == 0 || b == 0) return;
    const int from = piece_of(a);
    const int to = piece_of(b);
    if (from != to) above(from) = to;
  }

  /// Only the first position in each connected piece is used, and most events are one piece.
  bool needs_position(int vertex) {
    return vertices.empty() || piece_of(vertex) != piece_of(vertices.front().first);
  }

  /// Sets the particles' vertices, and returns the number of pileup collisions.
  std::size_t label(Event& event) {
    if (beams.size() < 4) return 0;
    pair_lone_beams();
    std::map<int, int> vertex_of;
    for (const int particle : finals) vertex_of[piece_of(particle)] = no_vertex;
    std::stable_partition(beams.begin(), beams.end(),
                          [&](int beam) { return piece_of(beam) == piece_of(signal_vertex); });
    int collisions = 0;
    for (const int beam : beams) {
      const auto found = vertex_of.find(piece_of(beam));
      if (found != vertex_of.end() && found->second == no_vertex) found->second = collisions++;
    }
    if (collisions < 2) return 0;
    for (std::size_t i = 0; i < finals.size(); ++i) {
      event.sources[i].vertex = vertex_of[piece_of(finals[i])];
    }
    return static_cast<std::size_t>(collisions - 1);
  }

  /// Whether many particles descend from vertices on the beam line, away from where most do. A
  /// decay that has lost its parent gives only a few, or lies off that line.
  bool is_spread_along_beam(double to_mm) {
    constexpr std::size_t many = 20;
    std::map<int, Position> start_of;
    for (const auto& [vertex, position] : vertices) start_of.emplace(piece_of(vertex), position);
    if (start_of.size() < 2) return false;
    std::vector<Position> starts;
    for (const int particle : finals) {
      const auto found = start_of.find(piece_of(particle));
      if (found != start_of.end()) starts.push_back(found->second);
    }
    std::sort(starts.begin(), starts.end(), [](auto& a, auto& b) { return a[2] < b[2]; });
    std::size_t apart = 0;
    for (const auto& [x, y, z] : starts) {
      const Position& usual = starts[starts.size() / 2];
      const bool on_line = to_mm * std::hypot(x - usual[0], y - usual[1]) < 0.2;
      if (on_line && to_mm * std::abs(z - usual[2]) > 1) ++apart;
    }
    return apart >= std::max(many, starts.size() / 10);
  }

 private:
  /// Most files count from 1 and -1, for which a hash table would double the time to read them.
  int& above(int node) {
    constexpr int most_listed = 20'000;
    if (node > most_listed || node < -most_listed) return above_others_[node];
    const auto at = static_cast<std::size_t>(node > 0 ? 2 * node - 1 : -2 * node);
    if (at >= above_listed_.size()) above_listed_.resize(2 * at + 1);
    return above_listed_[at];
  }

  /// The node that stands for all that are connected to this one.
  int piece_of(int node) {
    int root = node;
    while (above(root) != 0) root = above(root);
    while (node != root) node = std::exchange(above(node), root);
    return root;
  }

  /// In an elastic or diffractive collision, nothing may connect the two beams.
  void pair_lone_beams() {
    std::map<int, int> beams_in;
    for (const int beam : beams) ++beams_in[piece_of(beam)];
    std::vector<int> lone;
    for (const int beam : beams) {
      if (beams_in[piece_of(beam)] == 1) lone.push_back(beam);
    }
    for (std::size_t i = 1; i < lone.size(); i += 2) connect(lone[i], lone[i - 1]);
  }

  std::vector<int> above_listed_;
  std::unordered_map<int, int> above_others_;
};

}  // namespace puppi::io
