#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "data/text/scan.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {
namespace {

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

void check_size(std::size_t size, const std::string& file, const std::string& when) {
  if (size <= limits::file_bytes) return;
  throw LimitError(file + ": the file is larger than the limit of " +
                   std::to_string(limits::file_bytes >> 20) + " MiB" + when);
}

std::string gunzip(std::string_view bytes, const std::string& file) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string text;
  std::array<char, 65536> buffer{};
  for (;;) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(file + ": the gzip file is truncated or damaged; download it again");
    }
    const auto count = buffer.size() - stream.avail_out;
    check_unzipped_size(text.size() + count, file);
    text.append(buffer.data(), count);
    if (status != Z_STREAM_END) continue;
    if (!is_gzip(bytes.substr(bytes.size() - stream.avail_in))) return text;
    inflateReset(&stream);  // `cat a.gz b.gz` is a gzip file too
  }
}

}  // namespace

void check_unzipped_size(std::size_t size, const std::string& file) {
  check_size(size, file, " once unzipped");
}

std::string gunzipped(std::string_view bytes, const std::string& file) {
  check_size(bytes.size(), file, "");
  return is_gzip(bytes) ? gunzip(bytes, file) : std::string(bytes);
}

std::string decode_table(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with(std::string_view("root\0", 5)) || bytes.starts_with("\x89HDF"))
    throw InputError(file +
                     ": this is a ROOT or HDF5 file; download the table as CSV, YAML, JSON or YODA text");
  if (bytes.starts_with("BZh9") || bytes.starts_with("\xFD\x37zXZ") || bytes.starts_with("\x28\xB5\x2F\xFD"))
    throw InputError(
        file + ": this file is packed with bzip2, xz or zstd; unpack it, since only gzip and zip are read");
  return decode_text(bytes, file);
}

}  // namespace rapidiff::data
