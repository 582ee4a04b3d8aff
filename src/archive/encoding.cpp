#include "archive/encoding.hpp"

#include "cluster/wire.hpp"

namespace rapidiff::archive {
namespace {

enum class ValueType : std::uint64_t { number = 0, integer = 1, text = 2, byte = 3 };

/// Writes the values after their type and their count.
struct ValueEncoder {
  void operator()(const std::vector<double>& values) {
    begin(ValueType::number);
    out.numbers(values);
  }
  void operator()(const std::vector<std::int64_t>& values) {
    begin(ValueType::integer);
    out.integers({reinterpret_cast<const std::uint64_t*>(values.data()), values.size()});
  }
  void operator()(const std::vector<std::string>& values) {
    begin(ValueType::text);
    out.integer(values.size());
    for (const std::string& text : values) out.text(text.c_str());  // HDF5 ends a text at a zero byte
  }
  void operator()(const std::vector<std::uint8_t>& values) {
    begin(ValueType::byte);
    out.text(as_text(values));
  }
  void begin(ValueType type) { out.integer(static_cast<std::uint64_t>(type)); }

  cluster::WireWriter out;
};

template <class Value, class Source>
std::vector<Value> converted(const Source& values) {
  return {values.begin(), values.end()};
}

decltype(job::Dataset::values) decode_values(cluster::WireReader& in) {
  const auto type = static_cast<ValueType>(in.integer());
  if (type == ValueType::number) return in.numbers();
  if (type == ValueType::integer) return converted<std::int64_t>(in.integers());
  if (type == ValueType::byte) return converted<std::uint8_t>(in.text());
  std::vector<std::string> texts(in.integer());
  for (std::string& text : texts) text = in.text();
  return texts;
}

}  // namespace

std::string encode_array(const job::Dataset& array) {
  std::string bytes;
  cluster::WireWriter out(bytes);
  out.integers(converted<std::uint64_t>(array.shape));
  std::visit(ValueEncoder{out}, array.values);
  return bytes;
}

job::Dataset decode_array(std::string_view bytes) {
  cluster::WireReader in(bytes);
  std::vector<std::size_t> shape = converted<std::size_t>(in.integers());
  return {decode_values(in), std::move(shape), {}};
}

job::Dataset as_array(const job::Attribute& attribute) {
  const auto wrap = []<class Value>(const Value& value) -> job::Dataset {
    if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
      return {value, {value.size()}, {}};
    } else {
      return {std::vector<Value>{value}, {}, {}};
    }
  };
  return std::visit(wrap, attribute);
}

std::optional<job::Attribute> as_attribute(const job::Dataset& array) {
  const auto unwrap = [&]<class Value>(const std::vector<Value>& values) -> std::optional<job::Attribute> {
    if constexpr (std::is_same_v<Value, std::string>) {
      if (array.shape.size() == 1) return values;
    }
    if constexpr (!std::is_same_v<Value, std::uint8_t>) {
      if (array.shape.empty()) return values.front();
    }
    return std::nullopt;
  };
  return std::visit(unwrap, array.values);
}

}  // namespace rapidiff::archive
