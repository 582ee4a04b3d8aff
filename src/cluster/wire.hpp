#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cluster {

static_assert(std::endian::native == std::endian::little, "messages and checkpoints are little-endian");

/// Appends 64-bit numbers, and lists that start with their length, to a string of bytes.
class WireWriter {
 public:
  explicit WireWriter(std::string& bytes) : bytes_(bytes) {}

  void integer(std::uint64_t value) { append(&value, sizeof value); }
  void number(double value) { append(&value, sizeof value); }
  void text(std::string_view value) {
    integer(value.size());
    bytes_ += value;
  }
  void integers(std::span<const std::uint64_t> values) { list(values); }
  void numbers(std::span<const double> values) { list(values); }
  /// What identifies a stage's tasks: all but the count.
  void stage_key(const job::Stage& stage) {
    text(stage.kind);
    text(stage.label);
    numbers(stage.arguments);
  }

 private:
  template <class Value>
  void list(std::span<const Value> values) {
    integer(values.size());
    append(values.data(), values.size_bytes());
  }
  void append(const void* data, std::size_t size) { bytes_.append(static_cast<const char*>(data), size); }

  std::string& bytes_;
};

/// The inverse of WireWriter. Throws std::out_of_range where the bytes end too soon.
class WireReader {
 public:
  explicit WireReader(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] bool at_end() const { return bytes_.empty(); }
  [[nodiscard]] std::size_t bytes_left() const { return bytes_.size(); }

  std::uint64_t integer() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(1, sizeof value).data(), sizeof value);
    return value;
  }
  double number() { return std::bit_cast<double>(integer()); }
  std::string_view text() { return take(integer(), 1); }
  std::vector<std::uint64_t> integers() { return list<std::uint64_t>(); }
  std::vector<double> numbers() { return list<double>(); }
  job::Stage stage_key() { return {std::string(text()), std::string(text()), numbers()}; }

 private:
  template <class Value>
  std::vector<Value> list() {
    const std::string_view bytes = take(integer(), sizeof(Value));
    std::vector<Value> values(bytes.size() / sizeof(Value));
    if (!values.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    return values;
  }
  std::string_view take(std::size_t count, std::size_t size) {
    if (count > bytes_.size() / size) throw std::out_of_range("the bytes end in the middle of an item");
    const std::string_view head = bytes_.substr(0, count * size);
    bytes_.remove_prefix(head.size());
    return head;
  }

  std::string_view bytes_;
};

}  // namespace rapidiff::cluster
