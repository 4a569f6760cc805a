// PUPPI for FastJet 3.3 and later. Link puppi::fastjet.
#pragma once

#include "puppi/fastjet/adapter.hpp"
#include "puppi/fastjet/origin_selectors.hpp"
#include "puppi/fastjet/pileup_count.hpp"
#include "puppi/fastjet/plugin.hpp"
#include "puppi/fastjet/quality.hpp"
#include "puppi/fastjet/transformer.hpp"
