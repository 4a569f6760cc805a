// Tells text from binary files, and converts what Windows calls "Unicode" to UTF-8. All 8-bit
// encodings spell numbers and column names alike, so their bytes pass through unchanged.
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>

#include "io/byte_source.hpp"
#include "io/error.hpp"
#include "io/text.hpp"

namespace puppi::io {
namespace {

using namespace std::string_view_literals;

class ConvertedSource : public ByteSource {
 public:
  ConvertedSource(std::unique_ptr<ByteSource> source, const char* encoding)
      : source_(std::move(source)), encoding_(encoding), converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw DataError("this system cannot convert " + encoding_ + "; save the file as UTF-8");
    }
  }
  ~ConvertedSource() override { iconv_close(converter_); }

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    constexpr std::size_t longest_character = 4;
    const std::string_view bytes = source_->peek(longest_character);
    if (bytes.empty()) return 0;
    char* input = const_cast<char*>(bytes.data());  // iconv only reads it.
    std::size_t input_left = bytes.size();
    std::size_t output_left = capacity;
    iconv(converter_, &input, &input_left, &out, &output_left);
    // The text before a fault is delivered first, so that the error gets the right line.
    if (output_left == capacity) {
      throw DataError(errno == EINVAL ? "the " + encoding_ + " text is truncated"
                                      : "the text is not valid " + encoding_);
    }
    source_->consume(bytes.size() - input_left);
    return capacity - output_left;
  }

  std::unique_ptr<ByteSource> source_;
  std::string encoding_;
  iconv_t converter_;
};

void refuse_binary_formats(std::string_view start) {
  constexpr std::array<std::pair<std::string_view, const char*>, 10> formats = {{
      {"root\0"sv, "a ROOT file; read it with uproot and the puppi Python package"},
      {"PK\3\4", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
      {"\xfd\x37zXZ", "an xz archive; pipe it in through xzcat"},
      {"BZh9", "a bzip2 archive; pipe it in through bzcat"},
      {"\x1f\x8b", "compressed twice; pipe it in through zcat"},
      {"\x28\xb5\x2f\xfd", "compressed twice; pipe it in through zstdcat"},
      {"PAR1\x15", "a Parquet file; read it with Awkward and the puppi Python package"},
      {"\x89HDF", "an HDF5 file; read it with h5py and the puppi Python package"},
      {"\x93NUMPY", "a NumPy file; use the puppi Python package"},
  }};
  for (const auto& [signature, advice] : formats) {
    if (starts_with(start, signature)) throw DataError(std::string("this is ") + advice);
  }
}

// Null for an 8-bit encoding.
const char* wide_encoding(std::string_view start) {
  if (starts_with(start, "\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (starts_with(start, "\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (starts_with(start, "\xff\xfe")) return "UTF-16LE";
  if (starts_with(start, "\xfe\xff")) return "UTF-16BE";

  // With no byte-order mark, UTF-16 shows in the zero that pads each ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1U : 0U;
  if (zeros[0] + zeros[1] <= start.size() / 32) return nullptr;
  if (zeros[1] > start.size() / 4 && zeros[0] < start.size() / 16) return "UTF-16LE";
  if (zeros[0] > start.size() / 4 && zeros[1] < start.size() / 16) return "UTF-16BE";
  throw DataError("this is a binary file, not text");
}

}  // namespace

std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source) {
  constexpr std::size_t sample_size = 256;
  const std::string_view start = source->peek(sample_size).substr(0, sample_size);
  refuse_binary_formats(start);
  const char* const encoding = wide_encoding(start);
  if (encoding == nullptr) return source;
  return std::make_unique<ConvertedSource>(std::move(source), encoding);
}

}  // namespace puppi::io
