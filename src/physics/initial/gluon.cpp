// The central source, in which two gluons fuse (A. Rizzi and G. Wolschin, arXiv:2408.12532).
// A gluon is saturated below pT = Qs, dilute above it, and suppressed as its x nears 1.

#include "physics/catalogue.hpp"
#include "physics/initial/formula.hpp"
#include "physics/initial/saturation.hpp"
#include "physics/kernels/saturation_states.hpp"

namespace rapidiff::physics {
namespace {

constexpr std::string_view gluon_d2N_dy_dpT =
    "pT * max(0, 1 - x_1)^4 * min(1, Qs2_1 / pT^2)"
    "   * max(0, 1 - x_2)^4 * min(1, Qs2_2 / pT^2)";

std::shared_ptr<const InitialState> make_gluon(const Context& context) {
  if (!context.plain) return make_tuned_gluon(context);
  return std::make_shared<FormulaState>(in_partons(numerics::Expression::parse(gluon_d2N_dy_dpT), context),
                                        context);
}

}  // namespace

Entry gluon_state() { return {"gluon", make_gluon, saturation_parameters()}; }

}  // namespace rapidiff::physics
