// The events of all input files in turn, with pileup overlaid if that is asked for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/events.hpp"
#include "cli/options.hpp"
#include "cli/pileup_source.hpp"
#include "io/formats/event_reader.hpp"

namespace puppi::cli {

class EventStream {
 public:
  EventStream(const Options& options, io::ReadOptions read_options);

  std::optional<InputEvent> next();

  /// None if the size of the input is not known.
  std::optional<double> fraction_read() const;
  /// What the user should know about the files, once they are read.
  std::vector<std::string> warnings() const;

 private:
  void overlay(InputEvent& input);

  const Options& options_;
  io::ReadOptions read_options_;
  std::optional<PileupSource> pileup_;
  std::optional<io::EventReader> reader_;
  std::shared_ptr<const InputFile> file_;
  std::size_t files_opened_ = 0;
  std::uint64_t events_ = 0;
  std::optional<std::uint64_t> first_reuse_;
  std::vector<std::string> warnings_;
};

}  // namespace puppi::cli
