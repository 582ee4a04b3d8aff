#include "job/likelihood/objective.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cmath>

#include "inference/linearisation.hpp"
#include "job/ready_job.hpp"
#include "rapidiff/inference/multistart.hpp"

namespace {
std::atomic<long> allocations = 0;
}  // namespace

// glibc lets a program stand in front of its allocator. Unlike operator new, these also see Eigen's requests.
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocations;
  return __libc_memalign(alignment, size);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
#endif

namespace rapidiff::job {
namespace {

/// Every kind of rule at once: shared, tied, a law, one species, a prior, and correlated errors.
Job job_with_every_rule() {
  return job_beside_data(
      joint_paper_fit,
      {"collisions.PbPb2760.parameters.T_hat@kaon={min: 0.3, max: 0.7, prior: {mean: 0.5, sigma: 0.1}}",
       "collisions.PbPb5020.parameters.N={scale: y_b^3, slope: {min: 20, max: 40}}",
       "collisions.PbPb5020.parameters.N.intercept={min: 0, max: 900}",
       "collisions.PbPb2760.data.pT.correlated={sys: 0.8}", "collisions.PbPb2760.data.pT.normalisation=0.03",
       "collisions.PbPb5020.data.eta.normalisation=0.05"});
}

/// The same, with two common errors. Each collision also has one of its own.
Job job_with_common_pulls() {
  Inputs inputs = job_with_every_rule().inputs;
  for (const std::string set :
       {"PbPb2760.data.pT", "PbPb2760.data.eta", "PbPb5020.data.pT", "PbPb5020.data.eta"})
    inputs.overrides.push_back("collisions." + set + ".group=alice");
  for (const char* key : {"PbPb2760.data.pT.common=true", "PbPb5020.data.eta.common=true",
                          "PbPb2760.data.eta.normalisation=0.02", "PbPb2760.data.atlas.normalisation=0.04",
                          "PbPb5020.data.pT.correlated={sys: 0.5}", "PbPb5020.data.pT.normalisation=0.01",
                          "PbPb5020.data.pT.additive=true"})
    inputs.overrides.push_back(std::string("collisions.") + key);
  return load_job(inputs);
}

/// The columns of the Jacobian at x, from the layout that Problem documents.
std::vector<std::vector<double>> dense_jacobian(inference::Problem& problem, const std::vector<double>& x) {
  const std::size_t rows = problem.residual_count();
  std::vector<double> residuals(rows), jacobian(inference::jacobian_size(problem));
  problem.evaluate(x, residuals, jacobian);
  const std::span<const double> responses = std::span(jacobian).last(rows * problem.coupling_count());
  std::vector<std::vector<double>> columns(x.size(), std::vector<double>(rows));
  auto entry = jacobian.begin();
  for (std::size_t k = 0; k < x.size(); ++k) {
    for (std::size_t i = problem.rows_of(k).first; i < problem.rows_of(k).end; ++i) columns[k][i] = *entry++;
    for (std::size_t l = 0; l < problem.coupling_count(); ++l, ++entry) {
      for (std::size_t i = 0; i < rows; ++i) columns[k][i] += responses[l * rows + i] * *entry;
    }
  }
  return columns;
}

TEST(Objective, TheJacobianMatchesDifferencesOfTheResiduals) {
  for (const std::size_t common : {0, 2}) {
    const Job job = common > 0 ? job_with_common_pulls() : job_with_every_rule();
    const ParameterMap map(job.config);
    Objective objective(job, map, fit_groups(job, map).front(), {});
    const std::size_t rows = objective.residual_count();
    ASSERT_EQ(objective.coupling_count(), common);
    ASSERT_EQ(rows, 199 + 71 + (common > 0 ? 4 : 3) + 1);
    for (std::uint64_t point = 0; point < 3; ++point) {
      const std::vector<double> x = inference::draw_start(objective.bounds(), 7, point);
      const std::vector<std::vector<double>> columns = dense_jacobian(objective, x);
      std::vector<double> above(rows), below(rows);
      for (std::size_t k = 0; k < x.size(); ++k) {
        const double step = 1e-5 * (objective.bounds().upper[k] - objective.bounds().lower[k]);
        std::vector<double> moved = x;
        moved[k] = x[k] + step;
        objective.evaluate(moved, above, {});
        moved[k] = x[k] - step;
        objective.evaluate(moved, below, {});
        double size = 0;
        double mismatch = 0;
        for (std::size_t i = 0; i < rows; ++i) {
          size = std::hypot(size, columns[k][i]);
          mismatch = std::hypot(mismatch, columns[k][i] - (above[i] - below[i]) / (2 * step));
        }
        EXPECT_LT(mismatch, 1e-4 * size) << map.unknowns()[k].label << ", common pulls: " << common;
      }
    }
  }
}

TEST(Objective, ItsNormalEquationsAreThoseOfTheDenseJacobian) {
  using inference::dot;
  const Job job = job_with_common_pulls();
  const ParameterMap map(job.config);
  Objective objective(job, map, fit_groups(job, map).front(), {});
  const std::vector<double> x = inference::draw_start(objective.bounds(), 7, 0);
  const std::vector<std::vector<double>> columns = dense_jacobian(objective, x);
  inference::Linearisation local(objective);
  local.evaluate(objective, x);
  ASSERT_TRUE(local.form_normal_equations());
  // Unlike the residuals, this vector is not orthogonal to the responses to the pulls.
  const std::vector<double> ones(local.residuals.size(), 1);
  std::vector<double> sums(x.size());
  local.transposed_times(ones, sums);
  const auto expect_product = [](double found, const std::vector<double>& a, const std::vector<double>& b) {
    EXPECT_NEAR(found, dot(a, b), 1e-10 * std::sqrt(dot(a, a) * dot(b, b)));
  };
  for (std::size_t k = 0; k < x.size(); ++k) {
    expect_product(local.gradient[k], columns[k], local.residuals);
    expect_product(sums[k], columns[k], ones);
    for (std::size_t j = 0; j < x.size(); ++j)
      expect_product(local.normal[k * x.size() + j], columns[k], columns[j]);
  }
}

TEST(Objective, AParameterOfOneCollisionHasOnlyItsRowsEvenWithAPrior) {
  const Job job = job_with_every_rule();
  const ParameterMap map(job.config);
  const FitGroup group = fit_groups(job, map).front();
  const Objective objective(job, map, group, {});
  const auto rows = [&](const char* name) {
    return objective.rows_of(std::find(group.names.begin(), group.names.end(), name) - group.names.begin())
        .size();
  };
  EXPECT_EQ(rows("PbPb2760.T_hat@kaon"), 199 + 2 + 1);
  EXPECT_EQ(rows("PbPb5020.b"), 71 + 1);
  EXPECT_EQ(rows("PbPb2760.D_dt"), objective.residual_count());
}

TEST(Objective, AnEvaluationDoesNotDependOnEarlierOnes) {
  const Job job = job_with_common_pulls();
  const ParameterMap map(job.config);
  const Objective fresh(job, map, fit_groups(job, map).front(), {});
  const auto evaluate = [&](inference::Problem& problem, const std::vector<double>& x) {
    std::vector<double> residuals(problem.residual_count()), jacobian(inference::jacobian_size(problem));
    problem.evaluate(x, residuals, jacobian);
    return std::pair(residuals, jacobian);
  };
  Objective used = fresh;
  std::vector<double> x = inference::draw_start(fresh.bounds(), 7, 0);
  const std::vector<double> other = inference::draw_start(fresh.bounds(), 7, 1);
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] = other[k];
    if (k % 2 == 1) static_cast<void>(inference::chi_squared(used, x));
    EXPECT_EQ(evaluate(used, x), evaluate(*fresh.clone(), x)) << k;
  }
}

TEST(Objective, AnEvaluationAllocatesNothing) {
  for (const char* method : {"solver.method=polynomial", "solver={method: elements}"}) {
    Inputs inputs = job_with_common_pulls().inputs;
    inputs.overrides.emplace_back(method);
    const Job job = load_job(inputs);
    if (allocations == 0) GTEST_SKIP() << "this allocator cannot be watched";
    const ParameterMap map(job.config);
    Objective objective(job, map, fit_groups(job, map).front(), {});
    const std::vector<double> first = inference::draw_start(objective.bounds(), 7, 0);
    const std::vector<double> second = inference::draw_start(objective.bounds(), 7, 1);
    std::vector<double> residuals(objective.residual_count());
    std::vector<double> jacobian(inference::jacobian_size(objective));
    objective.evaluate(first, residuals, jacobian);  // sizes the thread's workspace
    const long before = allocations;
    objective.evaluate(second, residuals, jacobian);
    objective.evaluate(first, residuals, {});
    EXPECT_EQ(allocations, before) << method;
  }
}

}  // namespace
}  // namespace rapidiff::job
