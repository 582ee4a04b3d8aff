#pragma once

#include <map>

#include "data/table_builder.hpp"

namespace rapidiff::data {

/// What stands between a BEGIN and its END.
struct YodaObject {
  std::size_t line = 0;
  std::string type;  ///< in lower case, without "YODA_" and the version: "scatter2d"
  Preamble preamble;
  std::map<std::string, Line> entries;  ///< "key: value" lines, by their key in lower case
  std::vector<Line> rows;
  bool is_whole = false;  ///< it has its END

  [[nodiscard]] Line entry(const std::string& key) const;
  /// The items of an entry that is a YAML list.
  [[nodiscard]] std::vector<std::string> list(const std::string& key, const Reader& reader) const;
  /// With the headings that XLabel, YLabel and ZLabel give, if they are there.
  [[nodiscard]] TableBuilder builder(std::size_t axis_count, Reader& reader) const;
};

/// Points with errors in each of `dimension` coordinates, the last being the value.
void read_yoda_scatter(const YodaObject& object, std::size_t dimension, Reader& reader);

/// Binned values. `axis_types` has 'd' for a continuous axis, and 'i' or 's' for a discrete one.
void read_yoda_estimate(const YodaObject& object, std::string_view axis_types, Reader& reader);

}  // namespace rapidiff::data
