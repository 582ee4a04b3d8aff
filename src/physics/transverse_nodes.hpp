#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "physics/source_spec.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {

/// The sharpest transverse spectrum that the nodes must serve.
struct TransverseScales {
  double temperature;            ///< the lowest slope parameter, in GeV
  double sharpness = 1;          ///< the exponent d of the steepest (E/b)^d
  double fineness = 1;           ///< a factor on the density of nodes
  std::vector<double> breaks{};  ///< ascending pT that no panel may straddle
};

/// The quadratures in pT for a source's bins, good to a few parts in ten million. Bins that span the same pT
/// share their nodes.
class TransverseNodes {
 public:
  struct Run {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  TransverseNodes(const SourceSpec& spec, const TransverseScales& scales);

  /// A bin's weights give the mean over its pT if it is differential in pT, and else the integral.
  [[nodiscard]] const numerics::Rule& rule() const { return rule_; }
  /// The nodes that cover all pT. They come first; there are none if no bin looks at pT.
  [[nodiscard]] Run whole() const { return whole_; }
  /// Nothing for a bin that does not look at pT.
  [[nodiscard]] std::optional<Run> of_bin(std::size_t bin) const { return runs_[bin]; }

 private:
  numerics::Rule rule_;
  Run whole_;
  std::vector<std::optional<Run>> runs_;
};

/// False for a dN/dy over all pT, which is the marginal in y itself.
[[nodiscard]] bool looks_at_pT(const Bin& bin, double sqrt_s);

}  // namespace rapidiff::physics
