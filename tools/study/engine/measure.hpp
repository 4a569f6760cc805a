// Runs every method on the same events, and sets what it finds beside the truth.
#pragma once

#include <functional>
#include <vector>

#include "methods.hpp"
#include "simulation.hpp"
#include "table.hpp"

namespace puppi::study {

/// Two tables for each method. "jets" has a row for each pair of a true and a found jet, where a
/// missing side has pT = 0. "sums" has a row for each event, found minus true.
std::vector<Table> measure(const Simulation& simulation, const std::vector<Method>& methods,
                           const std::vector<double>& radii, bool trim,
                           const std::function<void()>& after_each_event);

/// The detector's outputs with their truth.
Table list_particles(const Simulation& simulation);

}  // namespace puppi::study
