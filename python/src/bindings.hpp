// The parts of the extension module, one per source file.
#pragma once

#include <nanobind/nanobind.h>

namespace puppi::python {

void bind_analysis(nanobind::module_& module);
void bind_io(nanobind::module_& module);
void bind_sim(nanobind::module_& module);
void bind_study(nanobind::module_& module);
void bind_training(nanobind::module_& module);
void bind_weights(nanobind::module_& module);

}  // namespace puppi::python
