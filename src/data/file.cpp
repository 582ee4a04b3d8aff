#include "rapidiff/data/file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/sha.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "rapidiff/data/input_error.hpp"

namespace rapidiff::data {

std::string read_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto refusal = [&](const std::string& cause) { return InputError(path.string() + ": " + cause); };
  const auto too_large = [&] {
    return refusal(fmt::format("the file is larger than the limit of {:g} MiB", max_bytes / 1048576.0));
  };
  std::error_code no_size;  // a pipe has none, and is measured as it is read
  const auto size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > max_bytes) throw too_large();

  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) throw refusal(fmt::format("cannot open the file: {}", std::strerror(errno)));
  std::string bytes;
  if (!no_size) bytes.reserve(size);
  std::array<char, 65536> buffer{};
  while (const auto count = std::fread(buffer.data(), 1, buffer.size(), stream.get())) {
    if (bytes.size() + count > max_bytes) throw too_large();
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(stream.get())) throw refusal(fmt::format("cannot read the file: {}", std::strerror(errno)));
  return bytes;
}

std::string sha256(std::string_view bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace rapidiff::data
