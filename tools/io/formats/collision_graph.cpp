#include "io/formats/collision_graph.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace puppi::io {
namespace {

// The connected pieces of a graph, each known by one of its nodes.
class Pieces {
 public:
  int of(int node) {
    int root = node;
    for (auto up = above_.find(root); up != above_.end(); up = above_.find(root)) root = up->second;
    while (node != root) node = std::exchange(above_[node], root);
    return root;
  }

  void join(int a, int b) {
    a = of(a);
    b = of(b);
    if (a != b) above_[a] = b;
  }

 private:
  std::unordered_map<int, int> above_;
};

// Whether many of the particles start along the beam line, away from where most do. A decay that
// has lost its parent gives only a few, or lies off that line.
bool spread_along_beam(std::vector<CollisionGraph::Position> starts) {
  constexpr std::ptrdiff_t many = 20;
  if (starts.size() < 2 * many) return false;
  const auto middle = starts.begin() + static_cast<std::ptrdiff_t>(starts.size() / 2);
  std::nth_element(starts.begin(), middle, starts.end(),
                   [](const auto& a, const auto& b) { return a[2] < b[2]; });
  const auto apart = std::count_if(starts.begin(), starts.end(), [usual = *middle](const auto& at) {
    return std::hypot(at[0] - usual[0], at[1] - usual[1]) < 0.2 && std::abs(at[2] - usual[2]) > 1;
  });
  return apart >= std::max(many, static_cast<std::ptrdiff_t>(starts.size() / 10));
}

}  // namespace

const char* CollisionGraph::label(Event& event) const {
  event.pileup_collisions = 0;
  if (beams_.size() < 4 && places_.empty()) return nullptr;
  Pieces pieces;
  for (const auto& [a, b] : edges_) pieces.join(a, b);

  // In an elastic or diffractive collision, nothing may connect the two beams.
  std::map<int, int> beams_in;
  for (const int beam : beams_) ++beams_in[pieces.of(beam)];
  std::vector<int> lone;
  for (const int beam : beams_) {
    if (beams_in[pieces.of(beam)] == 1) lone.push_back(beam);
  }
  for (std::size_t i = 1; i < lone.size(); i += 2) pieces.join(lone[i], lone[i - 1]);

  // A collision that left no particle still counts.
  std::map<int, int> vertex_of;
  for (const int beam : beams_) {
    if (pieces.of(beam) == pieces.of(hard_)) vertex_of[pieces.of(beam)] = leading_vertex;
  }
  for (const int beam : beams_)
    vertex_of.emplace(pieces.of(beam), static_cast<int>(vertex_of.size()));

  if (vertex_of.size() > 1) {
    event.pileup_collisions = vertex_of.size() - 1;
    for (std::size_t i = 0; i < finals_.size(); ++i) {
      const auto found = vertex_of.find(pieces.of(finals_[i]));
      event.sources[i].vertex = found != vertex_of.end() ? found->second : no_vertex;
    }
    return "events hold several collisions, each with its own beams. The one with the signal "
           "vertex, or else the first, is taken as the hard collision, and the others as pileup";
  }

  std::map<int, Position> start_of;
  for (const auto& [node, position] : places_) start_of.emplace(pieces.of(node), position);
  std::vector<Position> starts;
  for (const int particle : finals_) {
    const auto found = start_of.find(pieces.of(particle));
    if (found != start_of.end()) starts.push_back(found->second);
  }
  if (!spread_along_beam(std::move(starts))) return nullptr;
  return "events seem to hold several collisions: many particles have no parent and start "
         "elsewhere "
         "along the beam. Without beams of their own, all were taken as the hard collision; to "
         "mark "
         "the pileup, write a table with a vertex column";
}

}  // namespace puppi::io
