#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/heading/overrulings.hpp"
#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// A source of error, with what its cells have shown.
struct Source {
  Heading heading;
  bool has_two_sides = false;
  bool has_negative_side = false;
  bool is_noted = false;  ///< as a relative error that may also be a percentage
  std::string taken{};    ///< what was made of its figures, beyond what the heading says
};

/// The headings of one table. `axes` and `sources` are in the order of the table's.
struct Headings {
  std::vector<Heading> axes;
  Heading value;
  std::vector<Source> sources;
  std::vector<Heading> others;
  std::uint64_t overrulings = 0;  ///< that name a column of another table beside it
  bool are_plain = false;  ///< the format leaves the roles of the columns, and the signs of errors, open
};

// The steps that follow the last row of a table, in their order. Each notes what it did.

/// Sets the claims from the table's quantity and qualifiers, and from the free text above it.
void state_claims(Table& table, const std::vector<std::string>& remarks);

/// Turns the sides of each error into signed shifts, and keeps a total from being added to its own parts.
void resolve_errors(Table& table, Headings& headings);

/// Brings a pT axis, and values that are given per MeV, to GeV.
void resolve_units(Table& table, const Headings& headings, const std::vector<std::string>& remarks);

/// Makes one axis of two that give the same coordinate, and looks for bins that overlap.
void resolve_axes(Table& table, Headings& headings);

/// Says how each column was taken, and refuses an overruling that names none.
void account_for_columns(Table& table, const Headings& headings, const Overrulings& overrulings);

void add_note(Table& table, const std::string& text);

/// The first fault is the one that is kept.
void fail(Table& table, std::size_t line, std::string_view cause);

}  // namespace rapidiff::data
