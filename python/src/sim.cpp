// The pileup overlay and the toy detector, for many events.
#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "bindings.hpp"
#include "event_loop.hpp"
#include "events.hpp"
#include "particles.hpp"
#include "puppi/detail/input/survivors.hpp"
#include "puppi/sim.hpp"
#include "settings.hpp"

namespace puppi::python {
namespace {

/// Without a column "charge", the charge follows from the PDG id.
class CollisionReader {
 public:
  explicit CollisionReader(const Events& events)
      : particles_(events),
        charge_(events.column<double>("charge")),
        vertex_(events.column<int>("vertex")) {}

  sim::Collision operator()(const Event& event) {
    const auto particles = particles_(event);
    const auto charge = charge_(event);
    const auto vertex = vertex_(event);
    sim::Collision collision(event.size);
    for (std::size_t i = 0; i < event.size; ++i) {
      detail::check_momentum(particles[i], i);
      detail::require_finite<InputError>(charge[i], i, "charge");
      collision[i] = sim::to_true_particle(particles[i], vertex[i]);
      if (charge_.given()) collision[i].charged = charge[i] != 0;
    }
    return collision;
  }

 private:
  ParticleReader particles_;
  Column<double> charge_;
  Column<int> vertex_;
};

/// Joins one list per event into flat columns, and adds their "offsets".
template <class Made>
class ListWriter {
 public:
  ListWriter(nb::dict& outputs, const std::vector<Made>& events)
      : outputs_(outputs), events_(events) {
    auto* offset = add_output<std::int64_t>(outputs, "offsets", events.size() + 1);
    *offset = 0;
    for (const Made& event : events) {
      size_ += event.particles.size();
      *++offset = static_cast<std::int64_t>(size_);
    }
  }

  /// get(event, i) is the entry of the event's i-th particle.
  template <class T, class Get>
  void add(const char* name, Get get) {
    T* column = add_output<T>(outputs_, name, size_);
    for (const Made& event : events_) {
      for (std::size_t i = 0; i < event.particles.size(); ++i) {
        *column++ = static_cast<T>(get(event, i));
      }
    }
  }

  template <class T, class Member>
  void add_member(const char* name, Member member) {
    add<T>(name, [member](const Made& event, std::size_t i) { return event.particles[i].*member; });
  }

  /// What true and detected particles share.
  void add_momenta_and_ids() {
    using Element = typename decltype(Made::particles)::value_type;
    add_member<double>("pt", &Element::pt);
    add_member<double>("eta", &Element::eta);
    add_member<double>("phi", &Element::phi);
    add_member<double>("mass", &Element::mass);
    add_member<std::int32_t>("pdg_id", &Element::pdg_id);
  }

 private:
  nb::dict& outputs_;
  const std::vector<Made>& events_;
  std::size_t size_ = 0;
};

void make_overlay(sim::Overlay* overlay, const Events& events, nb::handle settings) {
  const auto config = read_settings<sim::OverlayConfig>(settings);
  std::vector<sim::Collision> pool(events.size());
  CollisionReader read(events);
  for_each_event(events, [&](const Event& event) { pool[event.index] = read(event); });
  new (overlay) sim::Overlay(std::move(pool), config);
}

nb::dict add_pileup(const sim::Overlay& overlay, const Events& events, std::uint64_t first_event) {
  nb::dict outputs;
  auto* const n_pileup = add_output<std::int64_t>(outputs, "n_pileup", events.size());
  bool* const pool_reused = add_output<bool>(outputs, "pool_reused", events.size());

  const double* const exact = events.per_event("n_pileup");
  std::vector<sim::OverlaidEvent> made(events.size());
  CollisionReader read(events);
  for_each_event(events, [&](const Event& event) {
    const std::size_t i = event.index;
    made[i] = exact == nullptr
                  ? overlay(read(event), first_event + i)
                  : overlay(read(event), first_event + i,
                            static_cast<std::size_t>(whole_number(exact[i], "n_pileup")));
    n_pileup[i] = static_cast<std::int64_t>(made[i].n_pileup);
    pool_reused[i] = made[i].pool_reused;
  });

  ListWriter writer(outputs, made);
  writer.add_momenta_and_ids();
  writer.add_member<bool>("charged", &sim::TrueParticle::charged);
  writer.add_member<std::int32_t>("vertex", &sim::TrueParticle::vertex);
  return outputs;
}

nb::dict detect(const Events& events, nb::handle settings, std::uint64_t first_event) {
  const sim::Detector detector(read_settings<sim::DetectorConfig>(settings));
  std::vector<sim::DetectedEvent> made(events.size());
  CollisionReader read(events);
  for_each_event(events, [&](const Event& event) {
    made[event.index] = detector(read(event), first_event + event.index);
  });

  nb::dict outputs;
  ListWriter writer(outputs, made);
  writer.add_momenta_and_ids();
  writer.add_member<std::int8_t>("origin", &Particle::origin);
  writer.add<double>("leading_fraction",
                     [](const auto& event, std::size_t i) { return event.leading_fraction[i]; });
  writer.add<std::int64_t>("source",
                           [](const auto& event, std::size_t i) { return event.source[i]; });
  return outputs;
}

}  // namespace

void bind_sim(nb::module_& module) {
  nb::class_<sim::Overlay>(module, "Overlay")
      .def("__init__", make_overlay)
      .def("add_pileup", add_pileup);
  module.def("detect", detect);
  module.def("detector",
             [](const std::string& name) { return write_settings(sim::detectors::by_name(name)); });
}

}  // namespace puppi::python
