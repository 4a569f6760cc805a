// The speed of the weighters. docs/speed.md has the method and the figures.
#include <benchmark/benchmark.h>

#include <exception>
#include <iostream>
#include <string>
#include <vector>

#include "cases.hpp"
#include "ratio_reporter.hpp"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc == 2) {
    std::cerr << "usage: puppi_benchmark [HARD PILEUP [TABLE...]] [--benchmark_...]\n"
                 "HARD and PILEUP are event files; without them the small sample is used.\n"
                 "A TABLE has further events, with origins and npu, to time as they are.\n";
    return 2;
  }
  const std::string hard = argc > 1 ? argv[1] : PUPPI_SAMPLE_DIR "/dijet.pu14";
  const std::string pileup = argc > 2 ? argv[2] : PUPPI_SAMPLE_DIR "/minbias.pu14";
  std::vector<std::string> compared = {"toy_200", "particles_200"};
  for (int k = 3; k < argc; ++k) compared.emplace_back(argv[k]);
  constexpr std::size_t events = 20;

  try {
    puppi::benchmarks::Inputs inputs(hard, pileup, events);
    for (const std::string& input : compared) {
      puppi::benchmarks::add_weighter_cases(input, inputs);
      puppi::benchmarks::add_ratio_cases(input, inputs);
#if PUPPI_BENCHMARK_JETS
      puppi::benchmarks::add_jet_cases(input, inputs);
#endif
    }
    puppi::benchmarks::add_variant_cases(inputs);
    puppi::benchmarks::add_scaling_cases(inputs);
    puppi::benchmarks::add_kernel_cases();
    puppi::benchmarks::RatioReporter reporter;
    benchmark::RunSpecifiedBenchmarks(&reporter);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
