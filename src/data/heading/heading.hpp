#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "rapidiff/data/table.hpp"

namespace rapidiff::data {

/// What a heading or a label says of its column, in any format, before the other headings are known.
struct Heading {
  enum Role { unknown, skip, centre, edge, half_width, width, value, error };
  enum Side { both, lower, upper };
  /// What the two columns of an error hold: distances from the value, signed changes of it, or its limits.
  enum Figures { unsaid, sizes, shifts, bounds };

  std::string shown;     ///< the file's own text, in quotes
  std::string name;      ///< without the unit
  std::string stem;      ///< without the words for the side and for how the figures are meant, either
  std::string spelling;  ///< the name without its side and its "%"
  std::string label;     ///< the stem, or the usual spelling of an error's
  std::string subject;   ///< what it holds or belongs to: "pt" for "pT_min", "ratio" for "ratio_err"
  std::string unit;
  std::optional<double> power;  ///< of ten, which the figures may have been multiplied or divided by
  Role role = unknown;
  Side side = both;
  bool side_needs_partner = false;  ///< as in "err_p", which may also be the protons' error
  bool is_edge_of_value = false;    ///< as in "value_min"

  AxisKind kind = AxisKind::other;
  bool absolute = false;          ///< |eta| or |y|
  bool names_coordinate = false;  ///< an axis, or something like the centrality, is among its words

  /// An error's figure that equals the value: 100 for a percentage, 1 for a fraction. 0 if it is absolute.
  std::optional<double> per;
  bool per_is_guessed = false;  ///< "relative" alone
  Figures figures = unsaid;
  std::optional<double> confidence;  ///< in percent, as in "90% CL"
  bool stat = false, sys = false, total = false, normalisation = false, independent = false;
  bool says_correlation = false;
  bool is_symbol = false;       ///< an error only by "e", "sigma" or the like
  std::string may_be_error_of;  ///< the "n" of "sigma_N", which is an error only beside a column "N"
  std::vector<std::string> unknown_words;
  std::vector<std::string> cell_labels;  ///< of the errors in the cells of "value ± stat ± sys"

  std::size_t column = 0;         ///< from 1; 0 in a format without columns
  std::uint64_t overrulings = 0;  ///< one bit for each that names it
  bool must_be_error = false;     ///< an overruling says of it what only an error can be
  bool role_is_given = false;     ///< by an overruling
  std::optional<double> factor;   ///< from an overruling, on the figures
};

/// `role` is the one that the format gives it, if any. `unit` may also stand inside the text.
[[nodiscard]] Heading parse_heading(std::string_view text, Heading::Role role = Heading::unknown,
                                    std::string_view unit = {});

[[nodiscard]] Axis axis_of(const Heading& heading);

/// What the column is taken as, such as "lower edge of pT [MeV]".
[[nodiscard]] std::string meaning_of(const Heading& heading);

/// A name in lower case without its spaces and markup: "$p_{\rm T}$", "p_T" and "PT" all give "pt".
[[nodiscard]] std::string canonical(std::string_view name);

struct NameAndUnit {
  std::string name;
  std::string unit;
};

/// Takes the unit out of "PT [GEV]", "pT (MeV/c) low", "PT IN GEV" or "pT_MeV".
[[nodiscard]] NameAndUnit split_unit(std::string_view heading);

[[nodiscard]] bool has_energy_unit(std::string_view text);

/// n, for a unit such as "1/MeV", "c/MeV", "MEV**-2" or "(MeV/c)^-2" that holds energy^-n. Else 0.
[[nodiscard]] int inverse_power(std::string_view unit, std::string_view energy);

/// Removes "1e-3", "10^{3}" or "x 1000" from spelt-out text.
[[nodiscard]] std::optional<double> take_power_of_ten(std::string& text);

[[nodiscard]] bool names_invariant_yield(std::string_view text);

/// The observable and invariance that a heading such as "1/(2 pi pT) d2N/dpT/dy" states.
[[nodiscard]] Claims claims_of_quantity(std::string_view name);

}  // namespace rapidiff::data
