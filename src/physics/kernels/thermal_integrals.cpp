// The thermal states of Rizzi and Wolschin (arXiv:2408.12532): the mean over u in [y - y_s, y + y_s] of
//   F(h, u) = sinh h cosh^2 h cosh u g(kappa cosh h cosh u - kappa) R(h, u),   kappa = m / T.
// g is the thermal factor, and R the effect of the transverse expansion (expansion_ratio.cpp), or 1 without
// it.

#include "physics/kernels/thermal_integrals.hpp"

#include <cmath>

#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"
#include "physics/kernels/expansion_ratio.hpp"
#include "physics/kernels/flow_windows.hpp"

namespace rapidiff::physics {
namespace {

FlowWindows::Shape shape_at(const ThermalFluid& fluid, double h) {
  const double kappa = fluid.mass / fluid.T;
  return {{fluid.inverse_nu}, kappa * std::cosh(h), kappa, 2, std::abs(fluid.beta_s)};
}

FlowWindows::LogRatio reader_of(const std::shared_ptr<LazyTable>& R) {
  if (!R) return {};
  return [R](std::span<const double> u) { return R->read(ratio::log, u); };
}

/// At the nodes of a flow, over g R: the integral of F over h, and without expansion its slope and the
/// integral of tanh^2 h F.
struct IntegralsOverH {
  std::shared_ptr<LazyTable> R;
  FlowWindows flow;
  std::vector<double> value{}, by_u{}, tanh2{};
};

// With t = cosh h - 1 the integrand is cosh u (1 + t)^2 g(t / scale), and tanh^2 h (1 + t)^2 = 2 t + t^2.
IntegralsOverH integrate_over_h(const ThermalFluid& fluid, std::span<const double> y) {
  FlowWindows::Shape shape = shape_at(fluid, 0);
  shape.widest_panel = 1.1;  // the result has poles at u = +-i pi / 2
  const std::shared_ptr<LazyTable> R = marginal_expansion_ratio(fluid);
  IntegralsOverH m{R, FlowWindows(fluid.y_s, y)};
  m.flow.plan(shape, reader_of(R));
  const std::size_t n = m.flow.u().size();
  for (auto* row : {&m.value, &m.by_u, &m.tanh2}) row->resize(n);
  const double* const cosh_u = m.flow.cosh_u().data();
  const double top = fluid.cosh_top;
  const auto steepness = [shape](double c) { return shape.kappa * c * shape.g.rate(shape.kappa * (c - 1)); };
  std::vector<double> at_end(n);
  numerics::for_each_node(
      n, [=, to = at_end.data()](std::size_t i) { to[i] = (top - 1) * steepness(cosh_u[i]); });
  shape.g.apply(at_end);
  numerics::for_each_node(
      n, [=, g = shape.g, g_at_end = at_end.data(), sinh_u = m.flow.sinh_u().data(), value = m.value.data(),
          by_u = m.by_u.data(), tanh2 = m.tanh2.data()](std::size_t i) {
        const double c = cosh_u[i];
        const double scale = 1 / steepness(c);
        const auto [zeroth, first, second] = g.moments((top - 1) * steepness(c), g_at_end[i]);
        tanh2[i] = c * scale * scale * (2 * first + scale * second);
        value[i] = c * scale * zeroth + tanh2[i];
        by_u[i] = sinh_u[i] * (top * top * top * g_at_end[i] - 1 - 2 * value[i] / c);
      });
  return m;
}

/// The logarithm of the integral of the state over h and y.
double log_norm(ThermalFluid fluid) {
  fluid.y_s = FlowWindows::farthest_u;
  const std::array centre{0.0};
  IntegralsOverH m = integrate_over_h(fluid, centre);
  return m.flow.log_ratio(0) + std::log(2 * fluid.y_s * m.flow.even_means(m.value)[0]);
}

}  // namespace

void thermal_marginal(const ThermalFluid& fluid, std::span<const double> y, const RapidityProfile& out) {
  IntegralsOverH m = integrate_over_h(fluid, y);
  const std::vector<double> means = m.flow.even_means(m.value);
  if (!out.slope.empty()) {
    const std::vector<double> of_R = m.R ? m.R->read_slope(ratio::log, m.flow.u()) : std::vector<double>();
    for (std::size_t i = 0; i < of_R.size(); ++i) m.by_u[i] += m.value[i] * of_R[i];
    const std::vector<double> slopes = m.flow.odd_means(m.by_u);
    for (std::size_t j = 0; j < y.size(); ++j) out.slope[j] = -slopes[j] / means[j];
  }
  if (out.density.empty() && out.log_density.empty()) return;
  const double log_total = log_norm(fluid);
  for (std::size_t j = 0; j < y.size(); ++j) {
    const double log_density = m.flow.log_scale(j) + (m.flow.log_ratio(j) + std::log(means[j]) - log_total);
    if (!out.density.empty()) out.density[j] = std::exp(log_density);
    if (!out.log_density.empty()) out.log_density[j] = log_density;
  }
}

void thermal_log_conditional(const ThermalFluid& fluid, std::span<const double> h, std::span<const double> y,
                             std::span<double> out) {
  constexpr std::size_t rows_at_once = 16;  // they share their storage
  const std::size_t operations_per_point = fluid.beta_s == 0 ? 40 : 400;
  IntegralsOverH m = integrate_over_h(fluid, y);
  std::vector<double> per_marginal = m.flow.even_means(m.value);
  for (double& value : per_marginal) value = 1 / value;
  const auto write_row = [&](FlowWindows& flow, double at, std::span<double> row) {
    const FlowWindows::LogRatio log_R = [&fluid, at](auto u) { return log_expansion_ratio(fluid, at, u); };
    flow.plan(shape_at(fluid, at), fluid.beta_s == 0 ? nullptr : log_R);
    const std::vector<double> means = flow.even_means(flow.cosh_u());
    const double cosh2_h = std::pow(std::cosh(at), 2);
    for (std::size_t j = 0; j < y.size(); ++j) row[j] = cosh2_h * means[j] * per_marginal[j];
    numerics::log_each(row);
    for (std::size_t j = 0; j < y.size(); ++j)
      row[j] += (flow.log_scale(j) - m.flow.log_scale(j)) + (flow.log_ratio(j) - m.flow.log_ratio(j));
  };
  const std::size_t parts = (h.size() + rows_at_once - 1) / rows_at_once;
  numerics::parallel_for(parts, operations_per_point * out.size(), [&](std::size_t part) {
    FlowWindows flow = m.flow;
    for (std::size_t i = part * rows_at_once; i < std::min((part + 1) * rows_at_once, h.size()); ++i)
      write_row(flow, h[i], out.subspan(i * y.size(), y.size()));
  });
}

void thermal_conditional(const ThermalFluid& fluid, std::span<const double> h, std::span<const double> y,
                         std::span<double> out) {
  thermal_log_conditional(fluid, h, y, out);
  numerics::exp_each(out);
  for (std::size_t i = 0; i < h.size(); ++i) {
    const double sinh_h = std::sinh(h[i]);
    for (double& value : out.subspan(i * y.size(), y.size())) value *= sinh_h;
  }
}

void thermal_mean_tanh2_h(const ThermalFluid& fluid, std::span<const double> y, std::span<double> out) {
  IntegralsOverH m = integrate_over_h(fluid, y);
  const std::vector<double> of_R = m.R ? m.R->read(ratio::of_tanh2, m.flow.u()) : std::vector<double>();
  for (std::size_t i = 0; i < of_R.size(); ++i) m.tanh2[i] *= of_R[i];
  const std::vector<double> all = m.flow.even_means(m.value);
  const std::vector<double> weighted = m.flow.even_means(m.tanh2);
  for (std::size_t j = 0; j < y.size(); ++j) out[j] = weighted[j] / all[j];
}

void add_thermal_potential(const ThermalFluid& fluid, double h, std::span<const double> y,
                           std::span<solver::PlaneTerms> terms) {
  const FlowWindows::Shape shape = shape_at(fluid, h);
  const std::shared_ptr<LazyTable> R = expansion_ratio_at(fluid, h);
  FlowWindows flow(fluid.y_s, y);
  flow.plan(shape, reader_of(R));
  const std::vector<double>& c = flow.cosh_u();
  const double tanh_h = std::tanh(h);
  std::vector<double> by_h(c.size());
  std::vector<double> by_u(c.size());
  if (R) {
    R->read(ratio::by_h, flow.u(), by_h);
    R->read(ratio::by_log_cosh_u, flow.u(), by_u);
  }
  for (std::size_t i = 0; i < c.size(); ++i) {
    const double fall = shape.a * c[i] * shape.g.rate(shape.a * c[i] - shape.kappa);
    by_h[i] = c[i] * (by_h[i] - tanh_h * fall);
    by_u[i] = flow.sinh_u()[i] * (by_u[i] + 1 - fall);
  }
  const std::vector<double> means = flow.even_means(c);
  const std::vector<double> means_by_h = flow.even_means(by_h);
  const std::vector<double> means_by_y = flow.odd_means(by_u);
  for (std::size_t j = 0; j < y.size(); ++j) {
    terms[j].potential -= flow.log_scale(j) + flow.log_ratio(j) + std::log(means[j]);
    terms[j].slope_x -= means_by_h[j] / means[j];
    terms[j].slope_y -= means_by_y[j] / means[j];
  }
}

}  // namespace rapidiff::physics
