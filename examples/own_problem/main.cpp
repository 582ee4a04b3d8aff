// An Ornstein-Uhlenbeck process: a narrow Gaussian at y = 2 relaxes in the potential y^2/2.
#include <cmath>
#include <cstdio>
#include <numbers>
#include <rapidiff/solver/solve.hpp>

int main() {
  rapidiff::solver::Problem problem{.lo = -8, .hi = 8, .time = 0.5};
  problem.initial = [](double y) { return std::exp(-(y - 2) * (y - 2) / (2 * 0.1)); };
  problem.potential = [](double y) { return y * y / 2; };
  problem.diffusivity = [](double) { return 1.0; };
  const rapidiff::solver::Solution solution = rapidiff::solver::solve_elements(problem, 1e-8);

  const double mean = 2 * std::exp(-problem.time);
  const double variance = 1 - 0.9 * std::exp(-2 * problem.time);
  const double exact = 1 / std::sqrt(2 * std::numbers::pi * variance);
  std::printf("peak of f: %.9f, exactly %.9f, from %d unknowns\n", solution.f(mean), exact,
              solution.unknowns);
  return std::abs(solution.f(mean) - exact) < 1e-7 ? 0 : 1;
}
