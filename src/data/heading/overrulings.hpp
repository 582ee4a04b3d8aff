#pragma once

#include "data/heading/heading.hpp"

namespace rapidiff::data {

/// What the user says in `columns`: names in the order of the columns, and overrulings "HEADING=MEANING".
class Overrulings {
 public:
  /// Throws InputError for a meaning that the grammar does not know.
  Overrulings(const std::vector<std::string>& entries, const std::string& file);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// As parse_heading, with the overrulings that name it. `column` counts from 1.
  [[nodiscard]] Heading heading(std::string_view text, Heading::Role role = Heading::unknown,
                                std::string_view unit = {}, std::size_t column = 0) const;

  /// The heading that an overruling names, unless its bit is among those `used`.
  [[nodiscard]] std::optional<std::string> unused(std::uint64_t used) const;

 private:
  struct Entry {
    std::string target;
    Heading meaning;
  };

  std::vector<std::string> names_;
  std::vector<Entry> entries_;
};

/// The end of a message: how to give the column this meaning.
[[nodiscard]] std::string overrule_with(const Heading& heading, std::string_view meaning);

}  // namespace rapidiff::data
