#pragma once

#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "data/tree/document.hpp"
#include "job/config/faults.hpp"

namespace rapidiff::job {

/// A config as a tree that knows where each value was written. It has value semantics, so an override of one
/// alias leaves the others alone.
struct Node {
  /// `invalid` marks a value whose fault has been reported, so that later checks keep quiet about it.
  enum class Kind { null, scalar, list, map, invalid };

  /// Who wrote a value: the user now, the key's default, the archive that stands for the config, or the fit
  /// that fills the config's gaps.
  enum class Origin { user, fallback, archive, earlier_fit };

  /// Whether a checked value is given class by class, and whether a class may then go without.
  enum class PerClass { no, yes, or_null };

  Kind kind = Kind::null;
  std::string key{};  ///< in the parent map
  std::string text{};
  double number = std::numeric_limits<double>::quiet_NaN();  ///< of a checked number or flag
  std::string where{};                                       ///< "file:line"
  std::string owner{};  ///< of a section's member: the section, as messages name it
  Origin origin = Origin::user;
  bool incomplete = false;  ///< a member was dropped for a fault, so one that is missing is no news
  /// Of two parameters whose keys differ only in case and turn out to be one, that of the higher rank holds.
  int rank = 0;
  PerClass per_class = PerClass::no;
  std::vector<Node> items{};
  std::shared_ptr<const data::Document> document{};  ///< of a scalar that stands in a file
  data::Position start{};                            ///< in `document`

  /// The member of a map, or a null node.
  [[nodiscard]] const Node& operator[](std::string_view name) const;

  /// The member of a map as it is spelt, else in any letter case, or null.
  [[nodiscard]] Node* find(std::string_view name);

  /// Whether there is a usable value.
  explicit operator bool() const { return kind != Kind::null && kind != Kind::invalid; }

  /// Whether no fault was found in this value or below it.
  [[nodiscard]] bool is_sound() const;

  /// "file:line:column" of byte `offset` of a scalar's `text`; text.size() gives the place after its end.
  /// Columns count characters from 1. A value that stands in no file gives "<where>, column N" in `text`.
  [[nodiscard]] std::string place_of(std::size_t offset) const;

  /// Sets the origin of this value and of all below it.
  void set_origin(Origin from);

  /// Reports a fault of this value, and marks it invalid.
  void reject(Faults& faults, const std::string& cause);
};

/// Parses YAML, with aliases and merge keys expanded. Throws data::InputError for bad syntax.
[[nodiscard]] Node read_tree(std::string_view bytes, const std::string& file);

/// Parses one value that stands in no file; all its nodes get the place `where`.
[[nodiscard]] Node read_value(const std::string& yaml, const std::string& where);

[[nodiscard]] std::string to_yaml(const Node& tree);

/// On one line.
[[nodiscard]] std::string to_flow_yaml(const Node& value);

/// Lets to_yaml() write the numbers and flags of an unchecked tree without quotes.
[[nodiscard]] Node as_typed(Node tree);

/// Applies "a.b.c=value". Lists are entered by an item's name or its number from 1; null removes the key.
/// A list that the tree lacks is first copied from `defaults`.
void apply_override(Node& tree, const Node& defaults, const std::string& assignment, Faults& faults);

/// The same for a point of a scan, where null also stands for a key that the tree lacks.
void apply_setting(Node& tree, const Node& defaults, const std::string& key, const Node& value,
                   Faults& faults);

}  // namespace rapidiff::job
