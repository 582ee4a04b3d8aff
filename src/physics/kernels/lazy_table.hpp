#pragma once

#include <array>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "physics/kernels/interpolant.hpp"

namespace rapidiff::physics {

/// A costly, smooth function of x >= 0, as polynomials on cells. A cell of width 1 is filled when it is first
/// read, and halved until it is accurate. No value depends on what was read before. Not for several threads.
class LazyTable {
 public:
  /// The columns at one x. The first is a logarithm, and is held to about 1e-11; the others must be as
  /// smooth.
  using Row = std::array<double, 3>;
  using Function = std::function<void(std::span<const double> x, std::span<Row> rows)>;

  /// Where `halvings` are not enough, the function itself is called.
  LazyTable(Function function, int halvings);

  void read(std::size_t column, std::span<const double> x, std::span<double> out);
  [[nodiscard]] std::vector<double> read(std::size_t column, std::span<const double> x);
  /// The derivative of a column by x.
  [[nodiscard]] std::vector<double> read_slope(std::size_t column, std::span<const double> x);

 private:
  using Polynomial = Interpolant<16>;
  struct Cell {
    double centre;
    double per_half_width;
    bool accurate = false;
    std::array<Polynomial, 3> columns{};
    std::array<Cell*, 2> halves{};
  };

  Cell* make_cell(double centre, double per_half_width);
  const Cell& cell_at(double x);
  /// Calls fill(cell, x, out) for each stretch of x that lies in one cell.
  template <class Fill>
  void for_each_run(std::span<const double> x, std::span<double> out, const Fill& fill);

  Function function_;
  double finest_;  ///< the largest per_half_width
  std::deque<Cell> cells_;
  std::vector<Cell*> whole_cells_;
};

}  // namespace rapidiff::physics
