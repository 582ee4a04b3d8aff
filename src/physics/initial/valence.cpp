// A fragmentation source: the valence quarks of one nucleus scatter off the saturated gluons of the other
// (after Y. Mehtar-Tani and G. Wolschin, arXiv:0811.1721). A quark sees 4/9 of a gluon's saturation scale.

#include "physics/catalogue.hpp"
#include "physics/initial/formula.hpp"
#include "physics/initial/saturation.hpp"
#include "physics/kernels/saturation_states.hpp"

namespace rapidiff::physics {
namespace {

using numerics::Expression;

constexpr std::string_view quark_d2N_dy_dpT =
    "step(1 - x_1) * step(1 - x_2) * pT * xq_v * exp(-pT^2 / (4/9 * Qs2_2)) / (4/9 * Qs2_2)";
constexpr std::string_view term_of_xq_v = "norm * x_1^a * (1 - x_1)^b";

template <int direction>
std::shared_ptr<const InitialState> make_valence(const Context& context) {
  if (!context.plain) return make_tuned_valence(context, direction);
  Expression xq_v;
  for (const auto& [norm, a, b] : context.setup.valence) {
    xq_v = xq_v + Expression::parse(term_of_xq_v)
                      .with({{"norm", Expression(norm)}, {"a", Expression(a)}, {"b", Expression(b)}});
  }
  const Expression density = Expression::parse(quark_d2N_dy_dpT).with({{"xq_v", xq_v}});
  return std::make_shared<FormulaState>(in_partons(density, context, direction), context);
}

}  // namespace

Entry forward_valence_state() { return {"valence-forward", make_valence<1>}; }
Entry backward_valence_state() { return {"valence-backward", make_valence<-1>}; }

}  // namespace rapidiff::physics
