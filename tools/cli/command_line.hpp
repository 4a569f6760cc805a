// From the program's arguments to Options.
#pragma once

#include <variant>

#include "cli/options.hpp"

namespace puppi::cli {

/// The options, or the exit status if help or a usage error was printed instead.
std::variant<Options, int> parse_command_line(int argc, const char* const* argv);

}  // namespace puppi::cli
