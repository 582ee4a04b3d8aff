#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "physics/components.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

/// The same equation with every element cut in three, three times the steps, a wider domain and f0
/// untabulated.
numerics::GridFunction over_resolved(const RapidityEquation& equation, const Parameters& p,
                                     const solver::Mesh& mesh) {
  std::vector<double> edges = mesh.edges;
  edges.push_back(edges.back() + 0.2);
  if (!equation.is_even()) edges.insert(edges.begin(), std::min(edges.front() - 0.2, -edges.back()));
  return solver::solve_on({numerics::subdivide(edges, 3), 3 * mesh.steps},
                          [&](const numerics::PanelGrid& grid) {
                            const numerics::Array nodes(grid.size());
                            solver::Fields fields{nodes, nodes, nodes, nodes, p[Parameter::D_dt]};
                            equation.component().initial().marginal(p, grid.nodes(), fields.initial);
                            equation.shape().profile(p, grid.nodes(), {fields.equilibrium, fields.slope});
                            equation.diffusivity(p, grid.nodes(), fields.diffusivity);
                            return fields;
                          });
}

/// Draws the energy, species, source and the parameters of the equation in y; rho only if `with_rho`.
void expect_honest_errors(const std::string& state, bool with_rho, int trials) {
  SCOPED_TRACE(state);
  Draws draw(2);
  double worst_error = 0;
  double worst_ratio = 0;
  double worst_loss = 0;
  int most_unknowns = 0;
  for (int trial = 0; trial < Draws::count(trials); ++trial) {
    const double sqrt_s = draw.or_ends(17, draw.logarithmic(17, 4e4), 4e4);
    Setup setup = lead_collision(Method::elements, sqrt_s);
    setup.asymptotic = state;
    const Source source = trial % 2 == 0 ? Source::gg : Source::qg;
    Parameters p = with_defaults(for_state(state, published_row()), setup);
    p[Parameter::T] = draw.anywhere(0.1, 1);
    p[Parameter::y_s] = draw.anywhere(0, beam_rapidity(sqrt_s));
    p[Parameter::alpha] = source == Source::gg ? draw.anywhere(-1, 2) : 0;
    p[Parameter::D_dt] = draw.or_ends(0, draw.logarithmic(1e-5, 100), 100);
    if (with_rho) p[Parameter::rho] = draw.anywhere(-0.99, 0.99);
    SCOPED_TRACE(testing::Message() << "trial " << trial << ": sqrt_s " << sqrt_s << ", T " << p[Parameter::T]
                                    << ", y_s " << p[Parameter::y_s] << ", alpha " << p[Parameter::alpha]
                                    << ", D_dt " << p[Parameter::D_dt] << ", rho " << p[Parameter::rho]);

    const RapidityEquation equation = equation_of(setup, default_species()[trial % 3], source, p);
    const InitialProfile f0(equation.component().initial(), p);
    const solver::Refined found = equation.problem(p, f0, equation.tolerance()).refined();
    const double error = solver::distance(found.f, over_resolved(equation, p, found.mesh), spike_radius);
    const double loss = std::abs(found.f.grid.integrate(found.f.values) - 1);
    const numerics::Array& f = found.f.values;
    const double undershoot = numerics::largest(f.size(), [&](std::size_t i) { return -f[i]; });
    EXPECT_TRUE(found.tolerance_met) << found.error << " with " << found.mesh.unknowns()
                                     << " unknowns, steps " << found.mesh.steps;
    EXPECT_LE(error, found.error);
    EXPECT_LT(error, 1e-8);
    EXPECT_LT(loss, 1e-12);
    EXPECT_LT(undershoot / numerics::largest(f), 1e-8);
    worst_error = numerics::larger(worst_error, error);
    worst_ratio = numerics::larger(worst_ratio, error / found.error);
    worst_loss = numerics::larger(worst_loss, loss);
    most_unknowns = std::max(most_unknowns, found.mesh.unknowns());
  }
  std::cout << "largest error " << worst_error << ", error over estimate " << worst_ratio
            << ", loss of particles " << worst_loss << ", unknowns " << most_unknowns << '\n';
}

TEST(ElementsMethod, MeetsItsToleranceHonestlyInTheDefaultStateWithoutRho) {
  expect_honest_errors("gfps", false, 120);
}

TEST(ElementsMethod, MeetsItsToleranceHonestlyInEveryStateWithRho) {
  for (const std::string& state : asymptotic_state_names()) expect_honest_errors(state, true, 18);
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  return numerics::largest(a.size(), [&](std::size_t i) { return std::abs(a[i] - b[i]); }) /
         numerics::largest(b);
}

TEST(ElementsMethod, StartsAtTheInitialStateAndEndsInEquilibrium) {
  Parameters p = published_row();
  p[Parameter::alpha] = -0.5;
  p[Parameter::qg_D_dt] = 1;
  for (const Source source : {Source::gg, Source::qg}) {
    const SourceSolution solution = solve_source(lead_collision(Method::elements), default_species()[1],
                                                 source, p, std::vector{0.0, 1.0, 3000.0});
    EXPECT_LT(largest_difference(solution.snapshots[0], solution.f_initial), 1e-8);
    EXPECT_EQ(solution.snapshots[1], solution.f_final);
    EXPECT_LT(largest_difference(solution.snapshots[2], solution.f_eq), 1e-8);
  }
}

TEST(PolynomialMethod, ConvergesToTheElementsSolutionAndStaysThereUpToDegree200) {
  Parameters p = published_row();
  p[Parameter::alpha] = 0.5;
  physics::Setup setup = lead_collision(Method::polynomial);
  for (const Species& species : default_species()) {
    for (const auto& [M, bound] : {std::pair{25, 1e-4}, {100, 1e-9}, {200, 1e-9}}) {
      setup.solver.M = M;
      EXPECT_LT(measure_convergence(setup, species, Source::gg, p).error, bound)
          << species.name << ", M " << M;
    }
  }
}

TEST(PolynomialMethod, CoefficientsOfAFragmentationSourceGrow) {
  Parameters p = published_row();
  p[Parameter::qg_D_dt] = 0.05;
  p[Parameter::qg_y_s] = 3;
  const ConvergencePoint point =
      measure_convergence(lead_collision(Method::polynomial), default_species()[2], Source::qg, p);
  EXPECT_GT(std::abs(point.coefficients[25]), 1e3 * std::abs(point.coefficients[1]));
  EXPECT_GT(point.error, 0.1);
}

}  // namespace
}  // namespace rapidiff::physics
