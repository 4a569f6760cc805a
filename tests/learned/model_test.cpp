#include "puppi/learned/model.hpp"

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <utility>

#include "model_text.hpp"
#include "support/catch.hpp"

using puppi::LearnedModel;
using puppi::ModelError;
using puppi::test::constant_model_body;
using puppi::test::named_model_body;
using puppi::test::with_checksum;

namespace {

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace

TEST_CASE("the checksum is zlib's CRC-32") {
  CHECK(puppi::detail::model_checksum("123456789") == 0xcbf43926);
}

TEST_CASE("a model goes through a file unchanged, also with CRLF line ends") {
  const LearnedModel original = LearnedModel::built_in();
  std::string crlf;
  for (const char c : original.text()) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  const std::string path = "learned_round_trip.model";
  std::ofstream(path, std::ios::binary) << crlf;
  const LearnedModel loaded = LearnedModel::load(path);
  std::filesystem::remove(path);

  CHECK(loaded.checksum() == original.checksum());
  CHECK(loaded.checksum() != LearnedModel::built_in_v2().checksum());
  CHECK(loaded.description() == original.description());
  const auto& expected = puppi::detail::data_of(original).parameters.networks[2].layers;
  const auto& found = puppi::detail::data_of(loaded).parameters.networks[2].layers;
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    CHECK(found[i].parameters == expected[i].parameters);
  }
}

TEST_CASE("a faulty model is refused with its line and the cause") {
  const std::string body = constant_model_body(1);
  const auto edited = [&](const std::string& from, const std::string& to) {
    return with_checksum(replaced(body, from, to));
  };
  const std::pair<std::string, std::string> faults[] = {
      {"", "is not a PUPPI model"},
      {"pt,eta,phi\n1,2,3\n", "is not a PUPPI model"},
      {body + std::string(1 << 20, ' '), "larger than 1 MiB"},
      {edited("model 1", "model 5"), "line 1: the model has version 5"},
      {edited("model 1", "model 2"), "line 4: expected the layer's number of inputs (18)"},
      {edited("constant", "\x1b[2J"), "line 2: the description must be printable"},
      {edited("layers 1", "layers 99999999999999999999"), "line 3: expected the number of layers"},
      {edited("48 2", "47 2"), "line 4: expected the layer's number of inputs (48)"},
      {edited("48 2", "48 3"), "line 4: expected the layer's number of outputs (2)"},
      {edited("4096", "nan"), "line 5: expected a parameter"},
      {edited("4096", "0.5"), "but found '0.5'"},
      {edited("4096", "2000000"), "line 5: expected a parameter (-1048576 to 1048576)"},
      {body, "cut short: expected 'checksum'"},
      {replaced(with_checksum(body), "4096", "4097"), "line 7: the checksum does not match"},
      {with_checksum(body) + "more", "line 8: there is text after the checksum"}};
  CHECK(LearnedModel::parse(with_checksum(body)).description() == "constant");
  for (const auto& [text, message] : faults) {
    CHECK_THROWS_WITH(LearnedModel::parse(text), ContainsSubstring(message));
  }
}

TEST_CASE("a version 3 model may name only the inputs that its networks can have") {
  const auto edited = [](const std::string& from, const std::string& to) {
    return LearnedModel::parse(with_checksum(replaced(named_model_body(), from, to)));
  };
  CHECK(edited("named", "whole").description() == "whole");
  CHECK_THROWS_WITH(edited("abs_dz", "dxy"), ContainsSubstring("line 11: expected an input"));
  CHECK_THROWS_WITH(edited("abs_dz", "apart_outer"), ContainsSubstring("found 'apart_outer'"));
  CHECK_THROWS_WITH(edited("soft_pt", "jet_pt"), ContainsSubstring("but found 'jet_pt'"));
  CHECK_THROWS_WITH(edited("abs_eta 0", "abs_eta 5000"), ContainsSubstring("range is empty"));
  CHECK_THROWS_WITH(edited("thresholds 30", "thresholds 0"), ContainsSubstring("a threshold"));
}

TEST_CASE("no cut and no flipped bit goes unnoticed") {
  const std::string text = with_checksum(
      GENERATE(constant_model_body(1), constant_model_body(1, 2, 3), named_model_body()));
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    CHECK_THROWS_AS(LearnedModel::parse(text.substr(0, i)), ModelError);
    for (int bit = 0; bit < 8; ++bit) {
      std::string damaged = text;
      damaged[i] = static_cast<char>(damaged[i] ^ (1 << bit));
      CHECK_THROWS_AS(LearnedModel::parse(damaged), ModelError);
    }
  }
}

TEST_CASE("a file that is no model is named in the error") {
  CHECK_THROWS_WITH(LearnedModel::load("absent.model"),
                    ContainsSubstring("absent.model: cannot open"));
  CHECK_THROWS_WITH(LearnedModel::load(puppi::test::source_path("LICENSE")),
                    ContainsSubstring("LICENSE: is not a PUPPI model"));
  CHECK_THROWS_AS(LearnedModel::load(puppi::test::source_path("tests")), ModelError);
}
