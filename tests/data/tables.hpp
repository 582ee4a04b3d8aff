#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/data/write.hpp"

namespace rapidiff::data {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// What every fixture's first table holds, below the header.
inline const std::string fixture_rows = "-1,0,120.5,5\n0,1,118,1\n1,2.5,96.25,13\n";

inline std::string fixture(const std::string& name) {
  return read_file(RAPIDIFF_SOURCE_DIR "/tests/data/fixtures/" + name);
}

inline Table table_in(const std::string& text, const ReadOptions& options = {}) {
  return read_table(text, "f", options);
}

/// The edges, value and total error of each row.
inline std::string rows_in(const std::string& text, const ReadOptions& options = {}) {
  const std::string csv = to_csv(table_in(text, options));
  return csv.substr(csv.find('\n') + 1);
}

template <class Action>
std::string refusal_of(const Action& action) {
  try {
    (void)action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string refusal(const std::string& text, const ReadOptions& options = {}) {
  return refusal_of([&] { return table_in(text, options); });
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != text.npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

inline std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

std::string gzipped(const std::string& text);

}  // namespace rapidiff::data
