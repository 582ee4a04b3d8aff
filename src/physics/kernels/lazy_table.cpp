#include "physics/kernels/lazy_table.hpp"

#include <cmath>
#include <utility>

namespace rapidiff::physics {

LazyTable::LazyTable(Function function, int halvings)
    : function_(std::move(function)), finest_(std::ldexp(2, halvings)) {}

LazyTable::Cell* LazyTable::make_cell(double centre, double per_half_width) {
  Polynomial::Values x{};
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = centre + Polynomial::node(i) / per_half_width;
  std::array<Row, x.size()> rows{};
  function_(x, rows);

  Cell& cell = cells_.emplace_back(Cell{centre, per_half_width});
  for (std::size_t column = 0; column < cell.columns.size(); ++column) {
    Polynomial::Values values{};
    for (std::size_t i = 0; i < x.size(); ++i) values[i] = rows[i][column];
    cell.columns[column] = Polynomial(values);
  }
  // A halving changes the values by less than this, which must not show in a difference quotient.
  const double tolerance = 1e-11 + 1e-13 * std::abs(cell.columns[0](0));
  // Halving would not cure a NaN.
  cell.accurate = !(cell.columns[0].error() > tolerance);
  return &cell;
}

const LazyTable::Cell& LazyTable::cell_at(double x) {
  const auto whole = static_cast<std::size_t>(x);
  if (whole >= whole_cells_.size()) whole_cells_.resize(whole + 1);
  Cell*& root = whole_cells_[whole];
  if (root == nullptr) root = make_cell(whole + 0.5, 2);
  Cell* cell = root;
  while (!cell->accurate && cell->per_half_width < finest_) {
    const bool upper = x >= cell->centre;
    Cell*& half = cell->halves[upper];
    const double finer = 2 * cell->per_half_width;
    if (half == nullptr) half = make_cell(cell->centre + (upper ? 1 : -1) / finer, finer);
    cell = half;
  }
  return *cell;
}

template <class Fill>
void LazyTable::for_each_run(std::span<const double> x, std::span<double> out, const Fill& fill) {
  constexpr double last = 710;  // x is a logarithm or a rapidity, whose exponential overflows here
  for (std::size_t first = 0, end = 1; first < x.size(); first = end++) {
    if (!(x[first] >= 0 && x[first] < last)) {
      out[first] = NAN;
      continue;
    }
    const Cell& cell = cell_at(x[first]);
    const double lo = cell.centre - 1 / cell.per_half_width;
    const double hi = 2 * cell.centre - lo;
    while (end < x.size() && x[end] >= lo && x[end] < hi) ++end;
    fill(cell, x.subspan(first, end - first), out.subspan(first, end - first));
  }
}

void LazyTable::read(std::size_t column, std::span<const double> x, std::span<double> out) {
  for_each_run(x, out, [&](const Cell& cell, std::span<const double> at, std::span<double> values) {
    if (cell.accurate)
      return horner_each(cell.columns[column].powers(), cell.centre, cell.per_half_width, at, values);
    std::vector<Row> rows(at.size());
    function_(at, rows);
    for (std::size_t i = 0; i < at.size(); ++i) values[i] = rows[i][column];
  });
}

std::vector<double> LazyTable::read_slope(std::size_t column, std::span<const double> x) {
  std::vector<double> out(x.size());
  for_each_run(x, out, [&](const Cell& cell, std::span<const double> at, std::span<double> values) {
    horner_each(cell.columns[column].derivative(cell.per_half_width), cell.centre, cell.per_half_width, at,
                values);
  });
  return out;
}

std::vector<double> LazyTable::read(std::size_t column, std::span<const double> x) {
  std::vector<double> out(x.size());
  read(column, x, out);
  return out;
}

}  // namespace rapidiff::physics
