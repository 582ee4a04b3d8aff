#pragma once

#include <cstddef>
#include <stdexcept>
#include <utility>
#include <vector>

#include "rapidiff/job/tasks.hpp"

namespace rapidiff::job {

// A struct lists its members once, in a function `fields(visit)`; these two visitors then turn it into a
// record and back.

template <class Put>
struct Packer {
  Put put;

  template <class Number>
  void operator()(const Number& value) {
    put(static_cast<double>(value));
  }
  template <class Item>
  void operator()(const std::vector<Item>& items) {
    (*this)(items.size());
    for (const Item& item : items) (*this)(item);
  }
};

struct Unpacker {
  RecordView rest;

  double next() {
    if (rest.empty()) throw std::out_of_range("a task's record ends too soon");
    return std::exchange(rest, rest.subspan(1)).front();
  }

  template <class Number>
  void operator()(Number& value) {
    value = static_cast<Number>(next());
  }
  template <class Item>
  void operator()(std::vector<Item>& items) {
    items.resize(static_cast<std::size_t>(next()));
    for (Item& item : items) (*this)(item);
  }
};

template <class Value>
[[nodiscard]] Record to_record(Value value) {
  const auto pack = [&]<class Put>(Put put) {
    Packer<Put> packer{put};
    value.fields([&](const auto&... members) { (packer(members), ...); });
  };
  // Counted first, because a record of joint densities is too large to grow by copies.
  std::size_t size = 0;
  pack([&](double /*number*/) { ++size; });
  Record record;
  record.reserve(size);
  pack([&](double number) { record.push_back(number); });
  return record;
}

template <class Value>
[[nodiscard]] Value from_record(RecordView record) {
  Unpacker unpacker{record};
  Value value;
  value.fields([&](auto&... members) { (unpacker(members), ...); });
  return value;
}

}  // namespace rapidiff::job
