// Tells text from binary files, and converts what Windows calls "Unicode" to UTF-8. All 8-bit
// encodings spell numbers and column names alike, so their bytes pass through unchanged.
#include <algorithm>
#include <array>
#include <utility>

#include "io/bytes/byte_source.hpp"
#include "io/error.hpp"
#include "io/text.hpp"
#include "puppi/toml/detail/text.hpp"

namespace puppi::io {
namespace {

using namespace std::string_view_literals;

class WideSource : public ByteSource {
 public:
  WideSource(std::unique_ptr<ByteSource> source, std::string encoding)
      : ByteSource(std::move(source)), encoding_(std::move(encoding)) {}

 private:
  std::size_t produce(char* out, std::size_t capacity) override {
    constexpr std::size_t longest_character = 4;
    const std::string_view bytes = below_->peek(longest_character);
    std::string_view rest = bytes;
    const std::size_t written = detail::write_as_utf8(encoding_, rest, out, capacity);
    // The text before a fault is delivered first, so that the error gets the right line.
    if (written == 0 && !bytes.empty()) {
      throw DataError("the " + encoding_.substr(0, 6) + " text is " +
                      (bytes.size() < longest_character ? "truncated" : "damaged"));
    }
    below_->consume(bytes.size() - rest.size());
    return written;
  }

  std::string encoding_;
};

}  // namespace

void refuse_binary_formats(std::string_view start) {
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    const char* advice;
  };
  constexpr std::array<Signature, 16> signatures = {{
      {0, "root\0"sv,
       "a ROOT file; read it in Python with puppi.read, or see python -m puppi inspect"},
      {0, "PK\3\4", "a zip archive or a workbook; pipe it in through unzip -p, or save it as CSV"},
      {0, "\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
      {257, "ustar\0"sv, "a tar archive; pipe it in through tar -xOf"},
      {257, "ustar  \0"sv, "a tar archive; pipe it in through tar -xOf"},
      {0, "\xfd\x37zXZ", "an xz archive; pipe it in through xzcat"},
      {0, "\x5d\0\0"sv, "an lzma archive; pipe it in through xzcat"},
      {0, "BZh", "a bzip2 archive; pipe it in through bzcat"},
      {0, "\x04\x22\x4d\x18", "an lz4 archive; pipe it in through lz4cat"},
      {0, "7z\xbc\xaf", "a 7-Zip archive; pipe it in through 7z x -so"},
      {0, "\x1f\x8b", "compressed twice; pipe it in through zcat"},
      {0, "\x28\xb5\x2f\xfd", "compressed twice; pipe it in through zstdcat"},
      {0, "PAR1\x15",
       "a Parquet file; read it in Python with puppi.read, or see python -m puppi inspect"},
      {0, "ARROW1\0"sv, "an Arrow file; read it with pyarrow and the puppi Python package"},
      {0, "\x89HDF", "an HDF5 file; read it with h5py and the puppi Python package"},
      {0, "\x93NUMPY", "a NumPy file; use the puppi Python package"},
  }};
  for (const auto& [offset, bytes, advice] : signatures) {
    if (start.size() > offset && starts_with(start.substr(offset), bytes)) {
      throw DataError(std::string("this is ") + advice);
    }
  }
}

std::unique_ptr<ByteSource> as_utf8(std::unique_ptr<ByteSource> source) {
  constexpr std::size_t sample_size = 512;
  const std::string_view start = source->peek(sample_size).substr(0, sample_size);
  refuse_binary_formats(start);
  const std::string encoding = detail::wide_encoding(start);
  if (!encoding.empty()) return std::make_unique<WideSource>(std::move(source), encoding);
  const auto zeros = static_cast<std::size_t>(std::count(start.begin(), start.end(), '\0'));
  if (zeros > start.size() / 32) throw DataError("this is a binary file, not text");
  return source;
}

}  // namespace puppi::io
