// The parts of the extension module, one per source file.
#pragma once

#include <nanobind/nanobind.h>

#include <vector>

#include "puppi/result.hpp"

namespace puppi::python {

/// From weights.cpp to quality.cpp: a Result for each event, with nothing but its evidence.
struct Evidence {
  std::vector<Result> results;
};

void bind_analysis(nanobind::module_& module);
void bind_io(nanobind::module_& module);
void bind_quality(nanobind::module_& module);
void bind_sim(nanobind::module_& module);
void bind_study(nanobind::module_& module);
void bind_training(nanobind::module_& module);
void bind_weights(nanobind::module_& module);

}  // namespace puppi::python
