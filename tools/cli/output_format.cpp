// What an output's name says about its format.
#include <stdexcept>
#include <string_view>

#include "cli/options.hpp"
#include "io/bytes/compression.hpp"
#include "io/text.hpp"

namespace puppi::cli {
namespace {

// Other programs would take a file with one of these endings for what it is not. Any further
// ending, such as .txt or .dat, promises nothing.
constexpr std::string_view format_endings =
    " csv pu14 toml"
    " root hepmc hepmc2 hepmc3 hepmc2g hepmc3g hepevt hep stdhep lhe lhef slcio lcio promc yoda"
    " h5 hdf hdf5 he5 nc fits parquet parq pq arrow feather ipc orc avro npy npz pkl pickle"
    " mat rds rdata pb proto protobuf db sqlite sqlite3 tsv tab json jsonl ndjson xml yaml yml"
    " xls xlsx xlsm ods html pdf png svg"
    " gz gzip zst zstd bz bz2 bzip2 xz lzma lz lz4 lzo br z zip 7z rar tar tgz tbz tbz2 txz tzst ";

// Removes the name's last ending and returns it.
std::string take_ending(std::string& name) {
  const std::size_t dot = name.find_last_of("./");
  if (dot == io::npos || name[dot] != '.') return "";
  std::string ending = name.substr(dot + 1);
  name.resize(dot);
  return ending;
}

}  // namespace

std::string output_format(const Options& options) {
  std::string name = io::to_lower(options.output);
  if (io::compressor_for(name)) take_ending(name);
  std::string ending = take_ending(name);
  const bool is_weights = options.command == Command::weights;
  if (is_weights && (ending == "csv" || ending == "pu14")) {
    return options.format.empty() ? ending : options.format;
  }
  std::string format = options.command == Command::config ? "toml" : "csv";
  if (ending != format && format_endings.find(' ' + ending + ' ') != io::npos) {
    throw std::invalid_argument(io::quote("." + ending) + " is a format that this command does " +
                                "not write; name the output ." + format +
                                (is_weights ? " or .pu14" : "") +
                                ", with .gz or .zst after that to compress it");
  }
  return options.format.empty() ? format : options.format;
}

}  // namespace puppi::cli
