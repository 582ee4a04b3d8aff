#include "archive/checksums.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <sstream>

#include "archive/encoding.hpp"

namespace rapidiff::archive {
namespace {

/// As in a URL, for the characters that separate the words of a list.
std::string escaped(std::string_view name) {
  std::string word;
  for (const char c : name) {
    const auto code = static_cast<unsigned char>(c);
    word += code <= ' ' || c == '%' || c == '=' ? fmt::format("%{:02X}", code) : std::string(1, c);
  }
  return word;
}

std::uint32_t from_hexadecimal(const std::string& digits) { return std::stoul(digits, nullptr, 16); }

std::string unescaped(std::string word) {
  for (std::size_t at = word.find('%'); at != std::string::npos; at = word.find('%', at + 1))
    word.replace(at, 3, 1, static_cast<char>(from_hexadecimal(word.substr(at + 1, 2))));
  return word;
}

std::string checksum_word(std::string_view name, const job::Dataset& array) {
  return fmt::format("{}={:08x}", escaped(name), checksum(encode_array(array)));
}

std::string list_line(std::string first_word, const job::Attributes& attributes) {
  for (const auto& [name, value] : attributes) first_word += ' ' + checksum_word(name, as_array(value));
  return first_word + '\n';
}

/// The first line of a list is the checksum of the others.
std::string seal_of(std::string_view lines) { return fmt::format("{:08x}\n", checksum(lines)); }

Listed parse_line(const std::string& line) {
  Listed listed;
  std::istringstream words(line);
  for (std::string word; std::getline(words, word, ' ');) {
    const std::size_t equals = word.find('=');
    const std::string name = unescaped(word.substr(0, equals));
    if (listed.path.empty()) {
      listed.path = name;
      if (equals != std::string::npos) listed.values = from_hexadecimal(word.substr(equals + 1));
    } else {
      listed.attributes[name] = from_hexadecimal(word.substr(equals + 1));
    }
  }
  return listed;
}

}  // namespace

std::uint32_t checksum(std::string_view bytes, std::uint32_t of_earlier_bytes) {
  if (bytes.empty()) return of_earlier_bytes;
  return crc32_z(of_earlier_bytes, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

void ChecksumLister::add(const job::Results& results) {
  const auto list_for = [&](const std::string& path) -> std::string& {
    return path.starts_with("/timings/") ? of_run_ : of_results_;
  };
  for (const auto& [path, attributes] : results.groups) {
    if (path != "/") list_for(path) += list_line(escaped(path), attributes);
  }
  for (const auto& [path, dataset] : results.datasets)
    list_for(path) += list_line(checksum_word(path, dataset), dataset.attributes);
}

ChecksumLists ChecksumLister::lists(const job::Attributes& root) const {
  job::Dataset list = as_array(seal_of(of_results_) + of_results_);
  list.attributes = {{"units", "text"},
                     {"description", "what the archive holds, with the CRC-32 of each item"}};
  const std::string of_run =
      list_line("/", root) + of_run_ + list_line(checksum_word(checksums_path, list), list.attributes);
  return {std::move(list), seal_of(of_run) + of_run};
}

std::optional<std::vector<Listed>> parse_checksums(std::string_view list) {
  const std::string_view lines = list.substr(list.find('\n') + 1);
  if (!list.starts_with(seal_of(lines))) return std::nullopt;
  std::vector<Listed> listed;
  std::istringstream stream{std::string(lines)};
  for (std::string line; std::getline(stream, line);) listed.push_back(parse_line(line));
  return listed;
}

}  // namespace rapidiff::archive
