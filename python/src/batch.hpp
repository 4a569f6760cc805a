// Until sim.cpp and training.cpp have moved to events.hpp.
#pragma once

#include "events.hpp"

namespace puppi::python {
using Batch = Events;
}  // namespace puppi::python
