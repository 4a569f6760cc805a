#include "io/configuration/config_file.hpp"

#include <set>

#include "puppi/detail/settings/fields.hpp"
#include "puppi/presets.hpp"
#include "puppi/toml.hpp"
#include "shell.hpp"

using namespace puppi;
using namespace puppi::test;

namespace {

struct AnyField {
  template <class T>
  operator T() const;
};

template <class Struct, class... Fields>
constexpr auto count_fields(int, Fields... fields)
    -> decltype(Struct{fields..., AnyField{}}, std::size_t{}) {
  return count_fields<Struct>(0, fields..., AnyField{});
}

template <class Struct, class... Fields>
constexpr std::size_t count_fields(long, Fields...) {
  return sizeof...(Fields);
}

template <class Struct>
bool lists_every_field() {
  Struct value;
  std::set<const void*> listed;
  detail::visit_fields(value,
                       [&](const char*, auto& field, const char*) { listed.insert(&field); });
  return listed.size() == count_fields<Struct>(0);
}

Config config_of(const std::string& bytes) {
  return detail::parse_config(detail::config_text(bytes, "in"), "in");
}

std::string config_refusal(const std::string& text) {
  try {
    config_of(text);
  } catch (const ConfigError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

TEST_CASE("a configuration file has a key for every field") {
  CHECK(lists_every_field<Config>());
  CHECK(lists_every_field<Protection>());
  CHECK(lists_every_field<Region>());
  CHECK(lists_every_field<Metric>());
  CHECK(lists_every_field<Calibration>());
  CHECK(lists_every_field<RapidityFactor>());
}

TEST_CASE("a configuration is read back as it was written") {
  for (const std::string_view name : presets::names) {
    Config config = presets::by_name(name);
    config.regions[0].pt_cut = 1.0 / 3;
    config.regions[1].rapidity_correction = {{1, 0.5, 2}, {4, 1e-5, 1e5}};
    const std::string text = io::config_to_toml(config);
    const Config read = config_of(text);
    CHECK(io::config_to_toml(read) == text);
    CHECK(read.regions.at(0).pt_cut == 1.0 / 3);
    CHECK(read.regions.at(1).rapidity_correction.at(1).median == 1e-5);
    CHECK(read.regions.back().max_abs_eta == config.regions.back().max_abs_eta);
    CHECK(read.region_edge == config.region_edge);
  }
}

TEST_CASE("a configuration file may leave keys at their defaults") {
  const Config config = config_of("# 1 \xb5m\n" + sample("edited.toml"));
  REQUIRE(config.regions.size() == 2);
  CHECK(config.min_weight == 0.05);
  CHECK(config.bad_particles == BadParticles::drop);
  CHECK(config.protection.photons);
  CHECK(config.regions[0].max_abs_eta == 3);
  CHECK(config.regions[0].metric.cone_radius == 0.4);
  CHECK(config.regions[1].metric.cone_radius == Metric{}.cone_radius);
  CHECK(config.regions[1].metric.neighbours == Neighbours::all);
  CHECK(config.regions[1].calibration.median_rule == MedianRule::cms);
  CHECK(config.regions[1].max_abs_eta == unbounded);
  CHECK(config.regions[1].rapidity_correction.at(0).median == 0.9);
}

TEST_CASE("a bad configuration file is refused with its line and the cause") {
  const std::string text = sample("edited.toml");
  std::string deep_key;
  for (int i = 0; i < 400'000; ++i) deep_key += "a.";
  const std::vector<std::pair<std::string, const char*>> cases = {
      {replaced(text, "cone_radius", "cone_raduis"),
       "in:13: unknown key 'regions[0].metric.cone_raduis'; did you mean 'cone_radius'?"},
      {replaced(text, "cone_radius", "Radius"), "did you mean 'cone_radius'?"},
      {replaced(text, "[protection]", "[protect]"), "in:5: unknown key 'protect'; did you mean"},
      {replaced(text, "\"all\"", "\"al\""), "in:18: regions[1].metric.neighbours must be one of"},
      {replaced(text, "0.4", "-0.4"), "in:13: regions[0].metric.cone_radius"},
      {replaced(text, "0.25", "nan"), "in:10: regions[0].pt_cut"},
      {replaced(text, "0.25", "\"0.25\""), "in:10: regions[0].pt_cut must be a number"},
      {replaced(text, "true", "1"), "in:6: protection.photons must be true or false"},
      {replaced(text, "0.25", "0,25"), "in:10: "},
      {replaced(text, "version = 1", "version = 2"),
       "in:1: only a configuration file of 'version = 1'"},
      {replaced(text, "version = 1", ""), "in: the file must start with 'version = 1'"},
      {"version = 1\n[regions]\n", "in:2: regions must be a list of tables"},
      {deep_key + "a = 1", "in: there are too many keys"},
      {"version = 1\n", "in: regions"},
  };
  for (const auto& [bad, message] : cases) {
    CHECK_THAT(config_refusal(bad), ContainsSubstring(message));
  }
}

TEST_CASE("read_config takes a file as any editor saves it") {
  const Shell shell;
  const std::string clean = sample("edited.toml");
  const std::string windows = replaced(clean, "\n", "\r\n");
  // U+010A, whose low byte is a line feed, must not end the comment.
  const std::string letter = widened("# a comment ", 2, false) + "\x0a\x01x" + '\0';
  std::string russian = widened("#", 2, false);
  for (int k = 0; k < 400; ++k) russian += "\x1f\x04";
  russian += widened('\n' + clean, 2, false);
  for (const std::string& bytes :
       {russian, "\xff\xfe" + russian, windows, replaced(clean, "\n", "\r"), "\xef\xbb\xbf" + clean,
        "\xff\xfe" + letter + widened('\n' + windows, 2, false),
        "\xfe\xff" + widened(clean, 2, true), widened(clean, 2, false),
        std::string("\xff\xfe\0\0", 4) + widened(clean, 4, false), widened(clean, 4, true)}) {
    shell.write("mine.toml", bytes);
    CHECK(io::config_to_toml(read_config(shell.path("mine.toml"))) ==
          io::config_to_toml(config_of(clean)));
  }
}

TEST_CASE("read_config throws a ConfigError with the file, the line and the key") {
  const Shell shell;
  shell.write("bad.toml", replaced(sample("edited.toml"), "0.4", "-0.4"));
  try {
    read_config(shell.path("bad.toml"));
    FAIL("it was accepted");
  } catch (const ConfigError& error) {
    CHECK(error.field() == "regions[0].metric.cone_radius");
    CHECK_THAT(error.what(), ContainsSubstring("bad.toml:13: regions[0].metric.cone_radius"));
  }
  CHECK_THROWS_WITH(read_config(shell.path("absent.toml")),
                    ContainsSubstring("absent.toml: cannot be read: No such file"));
  CHECK_THROWS_WITH(read_config(shell.path("cases")), ContainsSubstring("cases: cannot be read"));
}
