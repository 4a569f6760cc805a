// Memory and threads.
#include <atomic>
#include <deque>
#include <thread>

#include "puppi/weighter.hpp"
#include "random_inputs.hpp"
#include "support/catch.hpp"
#include "weigh.hpp"

namespace puppi::test {

std::size_t allocations();

TEST_CASE("a reused workspace allocates nothing and gives the same weights") {
  RandomInputs random(1);
  for (const std::string_view name : presets::names) {
    for (const bool explained : {false, true}) {
      const PuppiWeighter weighter{presets::by_name(name)};
      const auto make_event = [&](std::size_t size) {
        const Particles event = random.event(size);
        return std::deque<Particle>(event.begin(), event.end());
      };
      Workspace workspace;
      const std::size_t when_cold = allocations();
      weighter(make_event(3000), 10, workspace, {explained});
      CHECK(allocations() > when_cold);
      for (const std::size_t size : {3000U, 10U, 1000U, 2900U}) {
        const auto event = make_event(size);
        const std::size_t before = allocations();
        const Result& result = weighter(event, 10, workspace, {explained});
        const std::size_t after = allocations();
        CHECK(after == before);
        CHECK(result.weights == weighter(event, 10).weights);
      }
    }
  }
}

TEST_CASE("a workspace survives an error") {
  const PuppiWeighter weighter;
  Workspace workspace;
  CHECK_THROWS_AS(weighter(Particles{{-1, 0, 0}}, 1, workspace), InputError);
  CHECK(weighter(one_sigma_event(), 1, workspace).weights[4] == Approx(one_sigma_weight));
}

TEST_CASE("memory follows the number of particles wherever in eta they lie") {
  RandomInputs random(2);
  for (const double stretch : {1.0, 5.0, 1e3, 1e9}) {
    Particles event = random.event(5000);
    for (Particle& p : event) p.eta *= stretch;
    Workspace workspace;
    PuppiWeighter{}(event, 1, workspace);
    CHECK(workspace.capacity() < 250 * event.size());
  }
}

TEST_CASE("threads can share a weighter") {
  RandomInputs random(3);
  const Particles event = random.event(2000);
  const PuppiWeighter weighter{presets::cms_run3()};
  const std::vector<double> expected = weighter(event, 10).weights;
  std::atomic<int> matches{0};
  std::vector<std::thread> threads(4);
  for (std::thread& thread : threads) {
    thread = std::thread([&] {
      Workspace workspace;
      for (int call = 0; call < 5; ++call) {
        if (weighter(event, 10, workspace).weights == expected) ++matches;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(matches == 20);
}

TEST_CASE("a weighter describes its settings") {
  const PuppiWeighter weighter{presets::cms_run3()};
  CHECK_THAT(weighter.description(), ContainsSubstring("|eta| from 2.5 to 3: pT^2/dR^2 over all"));
  CHECK(weighter.simd() == best_simd());
}

}  // namespace puppi::test
