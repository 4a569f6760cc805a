// A file's events as the weighters, the overlay and the toy detector take them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "io/bytes/input_file.hpp"
#include "io/formats/event_reader.hpp"
#include "puppi/config.hpp"
#include "puppi/sim/collision.hpp"
#include "puppi/sim/detector.hpp"

namespace puppi::io {

/// One particle for each of the event's. Where the file states origins they decide what is a
/// track and whose it is. Otherwise a particle of no known vertex cannot be a track.
inline sim::Collision to_collision(const Event& event, const Layout& layout) {
  sim::Collision collision(event.particles.size());
  for (std::size_t i = 0; i < event.particles.size(); ++i) {
    const ParticleSource& source = event.sources[i];
    const auto& [pt, eta, phi, mass, origin, pdg_id] = event.particles[i];
    sim::TrueParticle& particle = collision[i] = {pt, eta, phi, mass, pdg_id, false, source.vertex};
    if (layout.has_origins) {
      particle.charged = origin != Origin::unknown;
      if (origin == Origin::pileup && source.vertex == leading_vertex) particle.vertex = no_vertex;
      if (origin == Origin::leading || origin == Origin::spectator)
        particle.vertex = leading_vertex;
    } else {
      particle.charged =
          source.charged.value_or(sim::is_charged(pdg_id)) && source.vertex != no_vertex;
    }
  }
  return collision;
}

/// truth[i] as a weighter takes it. `truth` starts with to_collision(event), and overlaid pileup
/// may follow. None for an invisible particle, unless the file gives it an origin.
inline std::optional<Particle> observed(const Event& event, const Layout& layout,
                                        const sim::Collision& truth, std::size_t i,
                                        double tracker_reach) {
  const sim::TrueParticle& p = truth[i];
  const bool has_origin = layout.has_origins && i < event.particles.size();
  if ((!has_origin || layout.origins_from_dz) && sim::is_invisible(p.pdg_id)) return std::nullopt;
  if (has_origin) return event.particles[i];
  return Particle{p.pt, p.eta, p.phi, p.mass, sim::true_origin(p, tracker_reach), p.pdg_id};
}

/// How far generated charged particles are tracks. A region that sums over tracks would drop every
/// particle if the tracker stopped short of it.
inline double tracker_reach(const Config& config, double otherwise) {
  for (const Region& region : config.regions) {
    if (region.metric.neighbours == Neighbours::leading_tracks) otherwise = region.max_abs_eta;
  }
  return otherwise;
}

inline EventReader open_events(const std::string& path, const ReadOptions& options = {}) {
  return {open_input(path), input_name(path), options};
}

}  // namespace puppi::io
