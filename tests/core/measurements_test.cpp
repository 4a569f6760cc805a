// The optional columns: their checks, and the warnings of wrong units.
#include <algorithm>
#include <cmath>

#include "puppi/weighter.hpp"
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

}  // namespace puppi::test
