#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// A name in lower case without its spaces and markup: "$p_{\rm T}$", "p_T" and "PT" all give "pt".
[[nodiscard]] std::string canonical(std::string_view name);

struct Heading {
  std::string name;
  std::string unit;
};

/// Takes the unit out of "PT [GEV]", "pT (MeV/c) low", "PT IN GEV" or "pT_MeV".
[[nodiscard]] Heading split_unit(std::string_view heading);

/// The axis of this name. `unit` may also stand inside the name.
[[nodiscard]] Axis axis_named(std::string_view name, std::string_view unit = {});

/// The observable and invariance that a heading such as "1/(2 pi pT) d2N/dpT/dy" states.
[[nodiscard]] Claims claims_of_quantity(std::string_view heading);

/// The "name: value" and "name = value" parts of a comment.
[[nodiscard]] std::vector<Qualifier> qualifiers_in(std::string_view comment);

/// Sets the claims from the table's quantity and qualifiers, and from the free text above it.
void state_claims(Table& table, const std::vector<std::string>& remarks);

/// Brings a pT axis, and values that are given per MeV, to GeV. Notes what it did.
void convert_to_gev(Table& table, const std::vector<std::string>& remarks);

/// Keeps a total error from being added to its own parts.
void resolve_total_error(Table& table);

void add_note(Table& table, const std::string& text);

}  // namespace rapidiff::data
