#include "physics/joint/joint_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "physics/polynomial_grid.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

/// Above this, rounding errors reach the default tolerance, and refinement would chase them.
constexpr double largest_Dperp_dt = 1e6;

constexpr double coarse_element = 1.6;
/// Up to this pT, in GeV, the spectra are steep, and their elements start at half the width.
constexpr double steep_pT = 15;

/// Every density vanishes like h, the initial ones fall like exp(-2 h), and no drift grows faster than
/// exp(h).
solver::Envelope transverse_envelope(double h) {
  const double tanh_h = std::tanh(h);
  return {tanh_h / std::pow(std::cosh(h), 2), 1 / tanh_h - 3 * tanh_h};
}

/// Beyond the flow the drift grows like cosh(y - y_s).
std::function<solver::Envelope(double)> rapidity_envelope(double y_s) {
  return [scale = 1 / std::cosh(y_s)](double y) -> solver::Envelope {
    const double value = 1 / (1 + scale * std::cosh(y));
    return {value, -scale * std::sinh(y) * value};
  };
}

/// Whether f_eq / h is no smooth function at h = 0. If it were, the slope of its logarithm would be linear in
/// h.
bool has_cusp(const solver::AxisFunction& along_h) {
  const std::array h{1e-3, 2e-3};
  const std::vector<solver::AxisTerms> terms = along_h(h);
  return std::abs(terms[1].slope + 1 / h[1] - 2 * (terms[0].slope + 1 / h[0])) > 0.1;
}

/// D_hy = rho sqrt(D_hh D_yy) tanh h tanh y.
void add_shear(double rho, double h, std::span<const double> y, std::span<solver::PlaneTerms> terms) {
  std::vector<double> decay(y.size());
  std::transform(y.begin(), y.end(), decay.begin(), [](double at) { return -2 * std::abs(at); });
  numerics::exp_each(decay);
  const double factor = rho * std::tanh(h);
  for (std::size_t j = 0; j < y.size(); ++j) {
    const double tanh_y = std::copysign((1 - decay[j]) / (1 + decay[j]), y[j]);
    terms[j].D_xy = factor * tanh_y * std::sqrt(terms[j].D_xx * terms[j].D_yy);
  }
}

}  // namespace

JointProblem::JointProblem(MarginalProblem marginal, Extent extent)
    : marginal_(std::move(marginal)), extent_(extent) {}

double JointProblem::tolerance() const {
  return spec().setup.solver.tolerance > 0 ? spec().setup.solver.tolerance : 1e-6;
}

solver::PlaneOperator JointProblem::generator(const Parameters& p) const {
  const solver::PlaneOperator state = marginal_.state().potential(p);
  solver::PlaneOperator generator = state;
  generator.along_x = [along = state.along_x, p](std::span<const double> h) {
    std::vector<solver::AxisTerms> terms = along(h);
    for (solver::AxisTerms& term : terms)
      term.diffusivity = std::min(p[Parameter::Dperp_dt], largest_Dperp_dt);
    return terms;
  };
  generator.along_y = [along = state.along_y, p](std::span<const double> y) {
    std::vector<solver::AxisTerms> terms = along(y);
    const double alpha = p[Parameter::alpha];
    for (std::size_t j = 0; j < y.size(); ++j) {
      const double bump = alpha == 0 ? 0 : bump_less_one(p[Parameter::width], y[j]);
      terms[j].diffusivity = p[Parameter::D_dt] * ((1 + alpha) + alpha * bump);
    }
    return terms;
  };
  // A fit that passes through rho = 0 must not change paths there.
  if (p[Parameter::rho] == 0 && !spec().varies(Parameter::rho)) return generator;
  generator.coupling = [coupling = state.coupling, rho = p[Parameter::rho]](
                           double h, std::span<const double> y, std::span<solver::PlaneTerms> terms) {
    if (coupling) coupling(h, y, terms);
    add_shear(rho, h, y, terms);
  };
  return generator;
}

solver::PlaneInitial JointProblem::initial(const Parameters& p) const {
  const bool with_mirror_image = extent_ == Extent::folded && !marginal_.is_even();
  const auto density = [this, p, with_mirror_image](std::span<const double> h, std::span<const double> y) {
    std::vector<double> values(h.size() * y.size());
    marginal_.initial().joint(p, h, y, values);
    if (!with_mirror_image) return values;
    std::vector<double> opposite(y.size());
    std::transform(y.begin(), y.end(), opposite.begin(), std::negate());
    std::vector<double> image(values.size());
    marginal_.initial().joint(p, h, opposite, image);
    std::transform(values.begin(), values.end(), image.begin(), values.begin(), std::plus());
    return values;
  };
  return {density, [this, p](double y) { return marginal_.initial().breaks(p, y); }};
}

double JointProblem::h_end() const {
  return transverse_rapidity_limit(spec().setup.sqrt_s, spec().species.mass);
}

double JointProblem::y_end(const Parameters& p, double time, double depth) const {
  const double D = p[Parameter::D_dt] * time * std::max(1.0, 1 + p[Parameter::alpha]);
  const double by_diffusion = marginal_.y_limit() + std::sqrt(4 * D * depth);
  return std::min(by_diffusion, marginal_.potential(p, depth, marginal_.y_limit()).end());
}

bool JointProblem::covers(const solver::PlaneResolution& resolution, const Parameters& p) const {
  return y_end(p, 1, 16) <= resolution.y.edges.back();
}

solver::PlaneSolution JointProblem::converge(const Parameters& p, const solver::PlaneGoal& goal,
                                             double time) const {
  const double y_limit = marginal_.y_limit();
  const double end = std::max(y_end(p, time, 24), y_limit + 0.25);
  std::vector<double> y = numerics::limit_width(std::array{0.0, y_limit, end}, coarse_element);
  if (marginal_.is_even()) {
    // The first element must see the spike that a vanishing D_yy leaves, as in one dimension.
    Parameters then = p;
    then[Parameter::D_dt] *= time;
    const double spike = marginal_.covering_mesh(then).edges[1];
    while (y[1] > 2 * spike) y.insert(y.begin() + 1, y[1] / 4);
  }
  if (extent_ == Extent::whole) y = mirrored(y);
  const solver::PlaneProblem problem{generator(p), initial(p), time};
  const double steep_end = std::min(std::asinh(steep_pT / spec().species.mass), 0.75 * h_end());
  std::vector<double> h = numerics::limit_width(std::array{0.0, steep_end}, coarse_element / 2);
  if (has_cusp(problem.generator.along_x)) h.insert(h.begin() + 1, {h[1] / 16, h[1] / 4});
  h.push_back(h_end());
  return solver::solve(problem, {numerics::limit_width(h, coarse_element), transverse_envelope},
                       {y, rapidity_envelope(p[Parameter::y_s])}, goal);
}

// The distance to the limit falls as 1 / sqrt(Dperp_dt) or faster, so a quarter of the cap at least doubles
// it.
std::optional<solver::PlaneField> JointProblem::cap_error(const Parameters& p,
                                                          const solver::PlaneSolution& solution,
                                                          double time) const {
  if (!(p[Parameter::Dperp_dt] > largest_Dperp_dt)) return std::nullopt;
  Parameters slower = p;
  slower[Parameter::Dperp_dt] = largest_Dperp_dt / 4;
  const solver::PlaneElements elements(solution.resolution);
  solver::PlaneField error =
      difference(elements.evolve(generator(slower), elements.start(initial(p)), time), solution.f);
  const double share = 1 - std::sqrt(largest_Dperp_dt / p[Parameter::Dperp_dt]);
  for (double& value : error.values) value *= share;
  return error;
}

solver::PlaneField JointProblem::polynomial_start(const Parameters& p,
                                                  std::span<const Parameters> probes) const {
  // The zeros of orthogonal polynomials crowd towards the ends, as these edges do.
  std::vector<double> h = numerics::linspace(0, std::numbers::pi, 41 + spec().setup.solver.M);
  for (double& edge : h) edge = h_end() * (1 - std::cos(edge)) / 2;
  const auto y = polynomial_edges(marginal_, probes, std::numeric_limits<double>::infinity());
  return solver::project(initial(p), numerics::PanelGrid(h), numerics::PanelGrid(mirrored(y)));
}

double expansion_error(solver::PlaneField f, const solver::PlaneSolution& converged) {
  const solver::PlaneField& exact = converged.reference;
  if (exact.y.edges().front() == 0) fold(f.y, f.values);
  const double error = peak(difference(exact, f), spike_radius) / peak(exact) + converged.error;
  return finite_or_largest(error);
}

}  // namespace rapidiff::physics
