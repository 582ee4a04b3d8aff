#pragma once

// A cylinder that expands with the transverse rapidity rho(r) = atanh(beta_s r^flow_n), for r from 0 to 1
// (E. Schnedermann, J. Sollfrank and U. Heinz, nucl-th/9307020). Its mean velocity is 2 beta_s / (2 +
// flow_n).

#include <cmath>
#include <vector>

#include "physics/catalogue.hpp"
#include "rapidiff/numerics/quadrature.hpp"

namespace rapidiff::physics {

struct RadialFlow {
  Parameter beta_s = parameter_named("beta_s");
  Parameter flow_n = parameter_named("flow_n");

  [[nodiscard]] static std::vector<ParameterInfo> declared() {
    return {
        {unnumbered, "beta_s", R"(\beta_s)", "1", "transverse flow velocity at the surface of the fireball",
         Range{0, 1, true, false}, Default{0.0}},
        {unnumbered, "flow_n", R"(n_\mathrm{flow})", "1",
         "exponent of the transverse flow's velocity profile, beta_s r^flow_n", ranges::positive,
         Default{1.0}}};
  }

  /// `others`, and those of its own that matter.
  [[nodiscard]] std::vector<Parameter> parameters(const Context& context,
                                                  std::vector<Parameter> others) const {
    others.push_back(beta_s);
    if (context.fixed[beta_s] != 0) others.push_back(flow_n);
    return others;
  }

  /// The integral of r dr function(rho), by a plain rule in the root of r.
  template <class Function>
  [[nodiscard]] double integral(const Parameters& p, const Function& function) const {
    static const numerics::Rule rule = numerics::composite_rule(std::vector{0.0, 0.4, 0.75, 0.93, 1.0}, 8);
    double sum = 0;
    for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
      const double r = rule.nodes[i] * rule.nodes[i];
      sum +=
          2 * rule.nodes[i] * rule.weights[i] * r * function(std::atanh(p[beta_s] * std::pow(r, p[flow_n])));
    }
    return sum;
  }
};

}  // namespace rapidiff::physics
