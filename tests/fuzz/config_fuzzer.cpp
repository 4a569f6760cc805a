#include "fuzz_support.hpp"
#include "io/configuration/config_file.hpp"
#include "puppi/toml.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace puppi;
  const auto rewrite = [](const std::string& bytes) {
    return io::config_to_toml(detail::parse_config(detail::config_text(bytes, "in"), "in"));
  };
  std::string written;
  try {
    written = rewrite(fuzz::as_text(data, size));
  } catch (const ConfigError&) {
    return 0;
  }
  fuzz::require(rewrite(written) == written,
                "an accepted configuration is written and read back unchanged");
  return 0;
}
