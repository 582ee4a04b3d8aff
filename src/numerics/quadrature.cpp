#include "rapidiff/numerics/quadrature.hpp"

#include <Eigen/Eigenvalues>
#include <array>
#include <boost/math/special_functions/laguerre.hpp>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <mutex>

namespace rapidiff::numerics {
namespace {

Rule make_gauss_legendre(int order) {
  Rule rule{std::vector<double>(order), std::vector<double>(order)};
  const std::vector<long double> zeros = boost::math::legendre_p_zeros<long double>(order);
  for (std::size_t k = 0; k < zeros.size(); ++k) {
    const long double x = zeros[k];
    const long double slope = boost::math::legendre_p_prime(order, x);
    const std::size_t up = order / 2 + k;
    const std::size_t down = order - 1 - up;
    rule.nodes[down] = -static_cast<double>(x);
    rule.nodes[up] = static_cast<double>(x);
    rule.weights[down] = rule.weights[up] = static_cast<double>(2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

}  // namespace

const Rule& gauss_legendre(int order) {
  static std::array<Rule, max_gauss_order> rules;
  static std::array<std::once_flag, max_gauss_order> made;
  std::call_once(made.at(order - 1), [order] { rules[order - 1] = make_gauss_legendre(order); });
  return rules[order - 1];
}

Rule gauss_laguerre(int order) {
  // The nodes are the eigenvalues of the Jacobi matrix (Golub and Welsch).
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> jacobi;
  jacobi.computeFromTridiagonal(Eigen::VectorXd::LinSpaced(order, 1, 2 * order - 1),
                                Eigen::VectorXd::LinSpaced(order - 1, 1, order - 1), Eigen::EigenvaluesOnly);
  Rule rule;
  for (const double x : jacobi.eigenvalues()) {
    rule.nodes.push_back(x);
    rule.weights.push_back(x / std::pow((order + 1) * boost::math::laguerre(order + 1, x), 2));
  }
  return rule;
}

void append_panel(Rule& rule, double lo, double hi, int order) {
  const Rule& unit = gauss_legendre(order);
  for (int i = 0; i < order; ++i) {
    rule.nodes.push_back((lo + hi) / 2 + (hi - lo) / 2 * unit.nodes[i]);
    rule.weights.push_back((hi - lo) / 2 * unit.weights[i]);
  }
}

Rule composite_rule(std::span<const double> edges, int order) {
  Rule rule;
  for (std::size_t i = 1; i < edges.size(); ++i) append_panel(rule, edges[i - 1], edges[i], order);
  return rule;
}

std::vector<double> linspace(double lo, double hi, int count) {
  std::vector<double> points(count, lo);
  for (int i = 1; i < count; ++i) points[i] = std::lerp(lo, hi, static_cast<double>(i) / (count - 1));
  return points;
}

void legendre(double x, std::span<double> values) {
  double previous = 0;
  double current = 1;
  for (unsigned k = 0; k < values.size(); ++k) {
    values[k] = current;
    current = boost::math::legendre_next(k, x, current, previous);
    previous = values[k];
  }
}

}  // namespace rapidiff::numerics
