#include "solver/plane/krylov.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/block_product.hpp"
#include "solver/plane/frontal_solver.hpp"
#include "solver/plane/projected_exponential.hpp"
#include "solver/plane/sensitivity.hpp"

namespace rapidiff::solver::plane {
namespace {

using numerics::Into;
using numerics::multiply;

/// Z = (M + step K)^-1 M in the basis v_0 = u, v_1, v_2, ... The latter are orthonormal under M and span
/// Z u - u and its images. None of them holds particles, so the approximation conserves particles however
/// short the basis.
class Arnoldi {
 public:
  /// The first three arguments must outlive the object.
  Arnoldi(const Space& space, const Stiffness& stiffness, const FrontalSolver& solver, const Matrix& u,
          std::size_t dimension)
      : space_(space),
        stiffness_(stiffness),
        solver_(solver),
        length_(u.flat().size()),
        size_(dimension),
        basis_(dimension + 1, length_),
        loads_(dimension + 1, length_),
        Z_(Eigen::MatrixXd::Zero(dimension + 1, dimension)) {
    std::ranges::copy(u.flat(), basis_.slice(0).begin());
    Matrix z = space.mass_times(u);
    for (std::size_t k = 0; k < size_; ++k) {
      if (!extend(k, z)) size_ = k + 1;
    }
    Z_.conservativeResize(size_ + 1, size_);
  }

  /// The function exp(-ratio (Z^-1 - 1)) u.
  [[nodiscard]] Matrix exponential(double ratio) const {
    const Eigen::MatrixXd c = projected_exponential(Z_.topRows(size_), {}, ratio);
    Matrix u = zero();
    multiply({1, size_, length_}, {c.data(), 0}, {&basis_(0, 0), length_}, {&u(0, 0), 0});
    return u;
  }

  /// Adds its first-order changes to `out`, for at most `lanes` problems with these stiffnesses.
  void add_changes(std::span<const Evolution> nearby, std::span<const Stiffness> changed, double ratio,
                   std::vector<Matrix>& out) const {
    thread_local numerics::Array storage;
    storage.assign((size_ + 1) * length_ * lanes, 0);
    const std::span<double> changes = storage;
    for (std::size_t lane = 0; lane < nearby.size(); ++lane) {
      const std::span<const double> start = nearby[lane].start.flat();
      for (std::size_t i = 0; i < length_; ++i) changes[i * lanes + lane] = start[i] - basis_(0, i);
    }
    const Eigen::MatrixXd c =
        projected_exponential(Z_.topRows(size_), differentiate(changed, changes), ratio);
    const std::span<double> sum = changes.last(length_ * lanes);
    multiply({1, size_, sum.size()}, {c.data(), 0}, {changes.data(), sum.size()}, {sum.data(), 0});
    for (std::size_t lane = 0; lane < nearby.size(); ++lane) {
      const std::span<double> change = out.emplace_back(zero()).flat();
      for (std::size_t i = 0; i < length_; ++i) change[i] = sum[i * lanes + lane];
      multiply({1, size_, length_}, {&c(0, lane + 1), 0}, {&basis_(0, 0), length_}, {change.data(), 0},
               Into::add);
    }
    if (storage.capacity() > most_kept) storage = numerics::Array();
  }

  static constexpr std::size_t lanes = sensitivity_width;

 private:
  static constexpr std::size_t most_kept = 8'000'000;  ///< numbers, by each thread between its calls

  [[nodiscard]] Matrix zero() const { return {space_.x().size(), space_.y().size()}; }

  /// Finds v_(k+1). `z` holds M v_k before, and M v_(k+1) after. False if the space is already invariant.
  bool extend(std::size_t k, Matrix& z) {
    const std::span<double> next = z.flat();
    solver_.solve(next);
    if (k == 0) {
      Z_(0, 0) = 1;
      for (std::size_t i = 0; i < length_; ++i) next[i] -= basis_(0, i);
    }
    // Gram-Schmidt twice, as one pass loses orthogonality when the space is nearly invariant.
    std::vector<double> overlaps(k);
    for (int pass = 0; pass < 2 && k > 0; ++pass) {
      numerics::dot_rows(loads_.slice(1, k), next, overlaps);
      multiply({1, k, length_}, {overlaps.data(), 0}, {&basis_(1, 0), length_}, {next.data(), 0},
               Into::subtract);
      for (std::size_t i = 0; i < k; ++i) Z_(i + 1, k) += overlaps[i];
    }
    Matrix load = space_.mass_times(z);
    double norm = 0;
    numerics::dot_rows(next, load.flat(), {&norm, 1});
    norm = std::sqrt(std::abs(norm));
    if (norm == 0) return false;
    Z_(k + 1, k) = norm;
    const double scale = 1 / norm;
    std::ranges::transform(next, basis_.slice(k + 1).begin(), [=](double v) { return scale * v; });
    for (double& value : load.flat()) value *= scale;
    std::ranges::copy(load.flat(), loads_.slice(k + 1).begin());
    z = std::move(load);
    return true;
  }

  /// Differentiates Z v_k = sum_i Z_ik v_i. Returns the changes of the Z_ik, and writes those of v_k to
  /// stretch k of `changes`, whose first stretch holds those of u.
  /// Any basis of the changed space will do, so each change is simply made orthogonal to the unchanged v_i.
  [[nodiscard]] std::vector<Eigen::MatrixXd> differentiate(std::span<const Stiffness> changed,
                                                           std::span<double> changes) const {
    const std::size_t stretch = length_ * lanes;
    Matrix images(size_, length_);
    multiply({size_, size_ + 1, length_}, {Z_.data(), size_ + 1}, {&basis_(0, 0), length_},
             {&images(0, 0), length_});
    subtract_stiffness_changes(space_, stiffness_, changed, images, changes.subspan(stretch));

    std::vector<Eigen::MatrixXd> dZ(changed.size(), Eigen::MatrixXd::Zero(size_, size_));
    numerics::Array overlaps(size_ * lanes);
    for (std::size_t k = 0; k < size_; ++k) {
      const std::span<double> next = changes.subspan((k + 1) * stretch, stretch);
      add_mass_times(space_, changes.subspan(k * stretch, stretch), next);
      solver_.solve(next, lanes);
      multiply({1, k + 1, stretch}, {&Z_(0, k), 0}, {changes.data(), stretch}, {next.data(), 0},
               Into::subtract);
      const std::size_t known = std::min(k + 1, size_ - 1);
      multiply({known, length_, lanes}, {&loads_(1, 0), length_}, {next.data(), lanes},
               {overlaps.data(), lanes});
      if (k + 1 < size_) {
        multiply({length_, known, lanes}, {&basis_(1, 0), 1, length_}, {overlaps.data(), lanes},
                 {next.data(), lanes}, Into::subtract);
        for (double& value : next) value *= 1 / Z_(k + 1, k);
      } else {
        keep_remainder_orthogonal(changes, overlaps);
      }
      for (std::size_t lane = 0; lane < dZ.size(); ++lane) {
        for (std::size_t i = 0; i < known; ++i) dZ[lane](i + 1, k) = overlaps[i * lanes + lane];
      }
    }
    return dZ;
  }

  /// What the projection drops of the last image must be orthogonal to the changed basis, too. With this
  /// term the derivative is that of the computed result, as a minimiser needs, and not only of the true one.
  void keep_remainder_orthogonal(std::span<const double> changes, numerics::Array& overlaps) const {
    numerics::Array products(lanes);
    for (std::size_t i = 1; i < size_; ++i) {
      multiply({1, length_, lanes}, {&loads_(size_, 0), 0}, {&changes[i * length_ * lanes], lanes},
               {products.data(), 0});
      for (std::size_t lane = 0; lane < lanes; ++lane)
        overlaps[(i - 1) * lanes + lane] += Z_(size_, size_ - 1) * products[lane];
    }
  }

  const Space& space_;
  const Stiffness& stiffness_;
  const FrontalSolver& solver_;
  std::size_t length_;  ///< of a flat Matrix of coefficients
  std::size_t size_;    ///< of the projection; the basis has one more vector
  Matrix basis_;
  Matrix loads_;  ///< M v_k, from k = 1
  Eigen::MatrixXd Z_;
};

}  // namespace

// One long basis, not several legs: a front that runs in from the tails looks alike at all times, so a
// shorter leg needs as many vectors.
std::vector<Matrix> krylov_exponential(const Space& space, const Evolution& evolution,
                                       std::span<const Evolution> nearby, double time, int solves) {
  // The best step falls with the dimension.
  const double steps = solves / 2.0;
  const Stiffness stiffness(space, evolution.generator, time / steps);
  thread_local FrontalSolver solver;
  solver.factorise(space.fronts(), Assembler(space, stiffness));
  const Arnoldi arnoldi(space, stiffness, solver, evolution.start, solves);
  std::vector<Matrix> results{arnoldi.exponential(steps)};
  for (std::size_t done = 0; done < nearby.size(); done += Arnoldi::lanes) {
    const auto some = nearby.subspan(done, std::min(Arnoldi::lanes, nearby.size() - done));
    std::vector<Stiffness> changed;
    for (const Evolution& each : some) changed.emplace_back(space, each.generator, time / steps);
    arnoldi.add_changes(some, changed, steps, results);
  }
  return results;
}

}  // namespace rapidiff::solver::plane
