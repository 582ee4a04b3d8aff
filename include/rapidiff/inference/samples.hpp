#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace rapidiff::inference {

/// Points drawn in parameter space.
struct Samples {
  std::size_t parameters = 0;
  std::vector<double> x;  ///< one row for each draw
  std::vector<double> chi2;
  std::vector<std::size_t> minimum;  ///< the one that each draw belongs to

  [[nodiscard]] std::size_t size() const { return chi2.size(); }
  [[nodiscard]] std::vector<double> column(std::size_t parameter) const;
  [[nodiscard]] double share_of(std::size_t a_minimum) const;
};

struct Spread {
  double mean = 0;
  double deviation = 0;
  std::array<double, 3> quantiles{};  ///< at 15.87, 50 and 84.13 %
};

/// Needs at least one value.
[[nodiscard]] Spread spread_of(std::vector<double> values);

struct ChainDiagnostics {
  double r_hat = 1;  ///< near 1 where the chains agree with each other and with themselves
  double effective_size = 0;
};

/// The rank-normalised split R-hat and bulk effective sample size of Vehtari, Gelman, Simpson, Carpenter and
/// Buerkner. `draws` holds the chains one after the other. With fewer than four draws each, R-hat is
/// infinite.
[[nodiscard]] ChainDiagnostics diagnose_chains(std::span<const double> draws, std::size_t chains);

}  // namespace rapidiff::inference
