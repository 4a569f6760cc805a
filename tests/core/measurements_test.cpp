// The optional columns: their checks, and the warnings of wrong units.
#include <string>
#include <vector>

#include "puppi/weighter.hpp"
#include "random_inputs.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace puppi::test {
namespace {

// Reads the measurements, and keeps whatever takes part.
class Reader : public detail::WeighterCalls<Reader> {
 public:
  explicit Reader(BadParticles rule = BadParticles::error) : rule_(rule) {}

  static Simd simd() { return best_simd(); }
  static bool reads_measurements() { return true; }
  BadParticles bad_particle_rule() const { return rule_; }

  static void weigh(const detail::Event& event, double /*n_pileup*/, const CallOptions& /*options*/,
                    detail::Arena& /*arena*/, Result& result) {
    for (const detail::ParticleSet& set : event.by_origin) {
      set.for_each([&](detail::Index i) { result.weights[i] = 1; });
    }
  }

 private:
  BadParticles rule_;
};

// Every column is 0.1 for each of five particles, but for one value.
CallOptions with_value(const MeasurementColumn& changed, std::size_t index, double value) {
  CallOptions options;
  for (const MeasurementColumn& column : measurement_columns) {
    std::vector<double> values(5, 0.1);
    if (column.name == changed.name) values[index] = value;
    options.measurements.*column.values = std::move(values);
  }
  return options;
}

using Warnings = std::vector<Warning>;

// An event whose leading vertex is 6 cm from the beam spot, with some of its tracks timed.
struct Measured {
  Particles particles;
  std::vector<double> dz;
  std::vector<double> dt;

  Measured() {
    RandomInputs random(1);
    particles = random.event(3000);
    for (const Particle& p : particles) {
      const bool pileup = p.origin == Origin::pileup;
      const double z = pileup ? random.uniform(-14, 2) : random.uniform(-0.03, 0.03);
      const double t = random.uniform(-1, 1) * (pileup ? 0.4 : 0.05);
      dz.push_back(p.origin == Origin::unknown ? -1 : z);
      dt.push_back(p.origin == Origin::unknown || p.pt < 0.7 ? not_a_number : t);
    }
  }

  CallOptions options(double dz_factor = 1, double dz_shift = 0, double dt_factor = 1) const {
    std::vector<double> new_dz = dz;
    std::vector<double> new_dt = dt;
    for (double& z : new_dz) z = z == -1 ? z : z * dz_factor + dz_shift;
    for (double& t : new_dt) t = is_measured(t) ? t * dt_factor : t;
    CallOptions options;
    options.measurements.dz = std::move(new_dz);
    options.measurements.dt = std::move(new_dt);
    return options;
  }
};

}  // namespace

TEST_CASE("a column of measurements of the wrong length is an error for every weighter") {
  for (const MeasurementColumn& column : measurement_columns) {
    CallOptions options;
    options.measurements.*column.values = std::vector<double>(4);
    const std::string text = std::string(column.name) + " has 4 entries, but there are 5 particles";
    CHECK_THROWS_WITH(weigh(presets::paper(), one_sigma_event(), 1, options), text);
    CHECK_THROWS_WITH(Reader{BadParticles::drop}(one_sigma_event(), 1, options), text);
  }
}

TEST_CASE("an infinite measurement or a negative error is refused or dropped by its reader") {
  for (const MeasurementColumn& column : measurement_columns) {
    std::vector<double> bad_values = {infinite, -infinite};
    if (column.name == "dz_error" || column.name == "dt_error") bad_values.push_back(-1);
    for (const double value : bad_values) {
      INFO(column.name << " " << value);
      Particles event = one_sigma_event();
      const CallOptions options = with_value(column, 2, value);
      try {
        Reader{}(event, 1, options);
        FAIL("accepted");
      } catch (const InputError& error) {
        CHECK(error.index().value_or(0) == 2);
        CHECK(error.field() == column.name);
      }
      const Result dropped = Reader{BadParticles::drop}(event, 1, options);
      CHECK(dropped.weights == std::vector<double>{1, 1, 0, 1, 1});
      CHECK(dropped.bad_particles == 1);
      CHECK(event[2].pt == 1);
      CHECK(weigh(presets::paper(), event, 1, options).weights ==
            weigh(presets::paper(), event, 1).weights);
      event[2].pt = 0;
      CHECK(Reader{}(event, 1, options).bad_particles == 0);
    }
  }
}

TEST_CASE("what was not measured may have any error") {
  CallOptions options;
  options.measurements.dz = std::vector<double>{-1, not_a_number, -not_a_number, -2, 0};
  options.measurements.dz_error = std::vector<double>{-1, infinite, -1, -not_a_number, -0.0};
  options.measurements.dt_error = std::vector<double>(5, -1);
  CHECK(Reader{}(one_sigma_event(), 1, options).weights == std::vector<double>(5, 1));
}

TEST_CASE("wrong units and dz from the beam spot get a warning from a weighter that reads them") {
  const Measured event;
  const std::pair<CallOptions, Warnings> cases[] = {
      {event.options(), {}},
      {event.options(10), {Warning::dz_in_mm}},
      {event.options(1, 6), {Warning::dz_from_beam_spot}},
      {event.options(1, 0, 1000), {Warning::dt_in_ps}}};
  const Warnings of_preset = weigh(presets::cms_run3(), event.particles, 30).warnings;
  for (const auto& [options, expected] : cases) {
    CHECK(Reader{}(event.particles, 30, options).warnings == expected);
    CHECK(weigh(presets::cms_run3(), event.particles, 30, options).warnings == of_preset);
  }
}

TEST_CASE("tracks with a dz need no origins") {
  for (const Origin origin : {Origin::unknown, Origin::leading}) {
    Measured event;
    for (Particle& p : event.particles) {
      if (p.origin != Origin::unknown) p.origin = origin;
    }
    CHECK(Reader{}(event.particles, 30).warnings == Warnings{Warning::no_pileup_tracks});
    CHECK(Reader{}(event.particles, 30, event.options()).warnings.empty());
  }
}

}  // namespace puppi::test
