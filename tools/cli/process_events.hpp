// The work of `puppi weights` and `puppi jets`.
#pragma once

#include <string>

#include "cli/method.hpp"
#include "cli/options.hpp"
#include "io/bytes/output_file.hpp"

namespace puppi::cli {

/// Streams the inputs to the output, and returns the report for standard error.
std::string process_events(const Options& options, const Method& method, io::OutputFile& output);

}  // namespace puppi::cli
