#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rapidiff/physics/bin.hpp"

namespace rapidiff::data {

/// `unnamed` is an axis that the file does not identify, as in YODA; `other` is one outside the model.
enum class AxisKind { eta, y, pT, unnamed, other };

struct Axis {
  AxisKind kind = AxisKind::unnamed;
  std::string name;       ///< "eta", "y" or "pT" for those kinds, else the file's own
  std::string unit;       ///< a pT axis has been converted to GeV
  bool absolute = false;  ///< |eta| or |y|

  bool operator==(const Axis&) const = default;
};

/// The signed shifts of a value under one source of error: {-0.1, +0.1} for a symmetric error of 0.1.
struct Error {
  std::size_t source = 0;  ///< index into Table::sources
  double down = 0;
  double up = 0;

  /// The mean size of the two sides, with the sign of up - down: one column of a correlated error.
  [[nodiscard]] double shift() const;
  bool operator==(const Error&) const = default;
};

struct Row {
  std::vector<physics::Interval> bins;  ///< one for each axis; lo == hi is a point
  double value = 0;
  std::vector<Error> errors;  ///< only the sources that this row has
  std::size_t line = 0;       ///< in the file, from 1
};

/// Adds the sources in quadrature on each side, and averages the two sides. 0 if there are none.
[[nodiscard]] double total_error(const std::vector<Error>& errors);

struct Qualifier {
  std::string name;
  std::string unit;
  std::string value;

  bool operator==(const Qualifier&) const = default;
};

/// What the file's own header says was measured. Each is empty where it does not say.
struct Claims {
  std::optional<physics::Observable> observable;
  std::optional<bool> invariant;
  std::vector<double> sqrt_s;  ///< GeV; several where the header only lists the energies of a record
  std::optional<physics::Interval> eta, y, pT;  ///< the slice that it was measured in
  bool folded = false;                          ///< per |eta| or |y|, and so twice the observable
  std::optional<double> confidence;  ///< in percent, of an error that is not one standard deviation
  bool absolute_slice = false;       ///< the slice is one of |eta| or |y|
  std::optional<physics::Interval> centrality{};  ///< in percent
};

/// One measured quantity against its axes, with the rows in the file's order.
struct Table {
  std::string file;        ///< as it appears in messages
  std::size_t number = 1;  ///< its place in the file, from 1
  std::size_t line = 1;    ///< where it starts
  std::string name;        ///< a YODA path or a HEPData table name
  std::string quantity;    ///< the heading of the values
  std::string unit;
  std::vector<Qualifier> qualifiers;
  Claims claims;
  std::vector<Axis> axes;
  std::vector<std::string> sources;  ///< the labels of the errors
  std::vector<Row> rows;
  std::size_t dropped_rows = 0;    ///< rows left out because their value is missing
  std::vector<std::string> notes;  ///< for the user, as "file: text": dropped rows, converted units
  std::string fault;               ///< why this table of the file cannot be read; select_table throws it
  std::string description;         ///< the record's own, cut short
  std::string reading;             ///< one line that says how each column was taken
  std::vector<std::string> source_headings;  ///< the file's own spelling of each of `sources`
  std::string record;                        ///< the archive or folder that holds `file`, if any
};

}  // namespace rapidiff::data
