#include <string>

#include "all_pairs_scan.hpp"
#include "cases.hpp"
#include "puppi/learned.hpp"
#include "puppi/weighter.hpp"

namespace puppi::benchmarks {
namespace {

template <class Weighter>
auto whole_call(const Weighter& weighter) {
  return [weighter](const Event& event) {
    return weighter(event.particles, event.n_pileup, event.options());
  };
}

void add_paths(const std::string& preset, Inputs& inputs) {
  for (const Simd simd : {Simd::portable, Simd::avx2}) {
    if (!is_supported(simd)) continue;
    Config config = presets::by_name(preset);
    config.simd = simd;
    add_case(preset + "_" + to_string(simd), "toy_200", inputs, whole_call(PuppiWeighter{config}));
  }
}

void add_options(Inputs& inputs) {
  add_case("paper_explain", "toy_200", inputs, [weighter = PuppiWeighter{}](const Event& event) {
    return weighter(event.particles, event.n_pileup, {true});
  });

  // Too close for single precision, so every sum falls back to double.
  Config exact = presets::paper();
  for (Region& region : exact.regions) region.metric.min_distance = 1e-4;
  add_case("paper_in_double", "toy_200", inputs, whole_call(PuppiWeighter{exact}));

  // Many events have no forward particle above the pT cut, and skip alpha^F. With a lower cut none
  // does.
  Config forward = presets::cms_run3();
  forward.regions[2].pt_cut_per_pileup = 0.02;
  for (const char* input : {"toy_200", "particles_200"}) {
    add_case("cms_run3_always_forward", input, inputs, whole_call(PuppiWeighter{forward}));
  }
}

template <class Weighter>
void add_memory_case(const std::string& name, const Weighter& weighter, Inputs& inputs) {
  const auto run = [weighter, &inputs](benchmark::State& state) {
    const Event& event = inputs["toy_200"].front();
    Workspace workspace;
    while (state.KeepRunning()) weighter(event.particles, event.n_pileup, workspace);
    state.counters["bytes_per_particle"] =
        static_cast<double>(workspace.capacity()) / static_cast<double>(event.particles.size());
  };
  benchmark::RegisterBenchmark(("memory/" + name).c_str(), run)->Iterations(1);
}

}  // namespace

void add_weighter_cases(const std::string& input, Inputs& inputs) {
  add_case("all_pairs", input, inputs, [](const Event& e) { return all_pairs_scan(e.particles); });
  for (const char* name : {"paper", "cms_run3", "cms_phase2", "delphes_phase2"}) {
    add_case(name, input, inputs, whole_call(PuppiWeighter{presets::by_name(name)}));
  }
  add_case("learned", input, inputs, whole_call(LearnedWeighter{}));
  add_case("learned_v1", input, inputs, whole_call(LearnedWeighter{LearnedModel::built_in_v1()}));
}

void add_variant_cases(Inputs& inputs) {
  add_paths("cms_run3", inputs);
  add_paths("paper", inputs);
  const LearnedWeighter portable{LearnedModel::built_in(), {BadParticles::error, Simd::portable}};
  add_case("learned_portable", "toy_200", inputs, whole_call(portable));
  add_options(inputs);
  for (const int n_pileup : {0, 20, 50, 500, 2000}) {
    const std::string input = "toy_" + std::to_string(n_pileup);
    add_case("paper", input, inputs, whole_call(PuppiWeighter{presets::paper()}));
    add_case("cms_run3", input, inputs, whole_call(PuppiWeighter{presets::cms_run3()}));
    add_case("learned", input, inputs, whole_call(LearnedWeighter{}));
  }
  add_memory_case("paper", PuppiWeighter{}, inputs);
  add_memory_case("learned", LearnedWeighter{}, inputs);
}

}  // namespace puppi::benchmarks
