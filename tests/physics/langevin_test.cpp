// The stochastic process behind the equation:  dr = mu dt + B dW,  with B B^T = 2 D.

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>

#include "physics/components.hpp"
#include "physics/evolution/equation_2d.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

using enum Parameter;

struct Particle {
  double h;
  double y;
};

constexpr std::size_t moment_count = 5;
using Moments = std::array<double, moment_count>;

Moments moments_at(double h, double y) { return {h, y, h * h, y * y, h * std::abs(y)}; }

Moments moments_of(const Setup& setup, Source source, const Parameters& p) {
  const solver::PlaneField f =
      Equation2d(equation_of(setup, default_species()[2], source, p), Equation2d::Extent::whole)
          .converge(p, {1e-4})
          .f;
  Moments sums{};
  for (std::size_t i = 0; i < f.x.size(); ++i) {
    for (std::size_t j = 0; j < f.y.size(); ++j) {
      const Moments here = moments_at(f.x.nodes()[i], f.y.nodes()[j]);
      for (std::size_t k = 0; k < moment_count; ++k)
        sums[k] += f.x.weights()[i] * f.y.weights()[j] * f.row(i)[j] * here[k];
    }
  }
  return sums;
}

/// Euler-Maruyama steps of protons, for a state without flow and with alpha = 0.
class Langevin {
 public:
  Langevin(const Setup& setup, Source source, const Parameters& p)
      : p_(p),
        component_(setup, default_species()[2], source_term(setup, source), p),
        mass_(component_.mass()),
        top_(transverse_rapidity_limit(setup.sqrt_s, mass_)),
        y_limit_(rapidity_limit(setup.sqrt_s, mass_)),
        y_eq_(p[find_parameter("y_eq").value()]),
        gfps_(setup.asymptotic == "gfps") {
    ceiling_ = 1.2 * numerics::largest(5000, [this](std::size_t) { return f0(anywhere()); });
  }

  Particle follow_one() {
    constexpr int steps = 200;
    Particle r = anywhere();
    while (draws_.uniform(0, ceiling_) >= f0(r)) r = anywhere();
    for (int step = 0; step < steps; ++step) advance(r, 1.0 / steps);
    return r;
  }

 private:
  Particle anywhere() { return {draws_.uniform(0, top_), draws_.uniform(-y_limit_, y_limit_)}; }

  [[nodiscard]] double f0(Particle r) const {
    double value = 0;
    component_.initial().density(p_, {&r.h, 1}, {&r.y, 1}, {&value, 1});
    return value;
  }

  /// The gradient of ln (f_eq / sinh h).
  [[nodiscard]] Particle force(double sinh_h, double cosh_h, double sinh_y, double cosh_y) const {
    const double kappa = mass_ / p_[T];
    if (!gfps_)
      return {2 * sinh_h / cosh_h - kappa * sinh_h * cosh_y, sinh_y / cosh_y - kappa * cosh_h * sinh_y};
    const double r = mass_ * (cosh_h - 1) / p_[b];  // and cd = c
    const double z = kappa * cosh_y;
    return {-mass_ * sinh_h * (p_[c] / p_[b] / (1 + r) + 1 / p_[T_hat] / (1 + r * r)),
            -kappa * sinh_y * (1 + (2 * z + 4) / (z * (z * z + 2 * z + 2)))};
  }

  void advance(Particle& r, double dt) {
    const double sinh_h = std::sinh(r.h);
    const double sinh_y = std::sinh(r.y);
    const double cosh_h = std::sqrt(1 + sinh_h * sinh_h);
    const double cosh_y = std::sqrt(1 + sinh_y * sinh_y);
    const double tanh_h = sinh_h / cosh_h;
    const double tanh_y = sinh_y / cosh_y;
    const Particle F = force(sinh_h, cosh_h, std::sinh(r.y - y_eq_), std::cosh(r.y - y_eq_));
    const double shear = p_[rho] * std::sqrt(p_[Dperp_dt] * p_[D_dt]);
    const double mu_h =
        p_[Dperp_dt] * (F.h + 1 / tanh_h - 1 / r.h) + shear * tanh_h * (tanh_y * F.y + 1 / (cosh_y * cosh_y));
    const double mu_y = p_[D_dt] * F.y + shear * tanh_y * (tanh_h * F.h + 1 + 1 / (cosh_h * cosh_h));
    // Any noise of unit variance has the same limit.
    const auto kick = [&] { return std::sqrt(6 * dt) * draws_.uniform(-1, 1); };
    const double shared = kick();
    const double correlation = p_[rho] * tanh_h * tanh_y;
    r.y += mu_y * dt +
           std::sqrt(p_[D_dt]) * (correlation * shared + std::sqrt(1 - correlation * correlation) * kick());
    // The drift D / h, which mu_h leaves out, is that of the length of a vector in a plane.
    const double along = r.h + mu_h * dt + std::sqrt(p_[Dperp_dt]) * shared;
    r.h = std::sqrt(along * along + p_[Dperp_dt] * std::pow(kick(), 2));
    r.h = std::min(r.h, 2 * top_ - r.h);
  }

  Parameters p_;
  Component component_;
  double mass_, top_, y_limit_, y_eq_;
  bool gfps_;
  double ceiling_ = 0;
  Draws draws_{11};
};

void expect_agreement(Setup setup, const char* state, Source source, double shear, double y_eq = 0) {
  setup.asymptotic = state;
  Parameters p = published_row();
  p[alpha] = p[y_s] = 0;
  p[D_dt] = 0.15;
  p[Dperp_dt] = 0.25;
  p[cd] = 5;
  p[rho] = shear;
  p[find_parameter("y_eq").value()] = y_eq;
  p = with_defaults(p, setup);

  constexpr int particles = 30'000;
  Langevin langevin(setup, source, p);
  Moments mean{};
  Moments mean_square{};
  for (int n = 0; n < particles; ++n) {
    const Particle r = langevin.follow_one();
    const Moments here = moments_at(r.h, r.y);
    for (std::size_t k = 0; k < moment_count; ++k) {
      mean[k] += here[k] / particles;
      mean_square[k] += here[k] * here[k] / particles;
    }
  }
  const auto largest_pull = [&](const Moments& solved) {
    return numerics::largest(moment_count, [&](std::size_t k) {
      const double error = std::sqrt((mean_square[k] - mean[k] * mean[k]) / particles);
      return std::abs(solved[k] - mean[k]) / error;
    });
  };
  EXPECT_LT(largest_pull(moments_of(setup, source, p)), 3.5);
  // The particles are enough to tell a model without the shear, or with the nuclei exchanged.
  if (setup.unequal_nuclei) {
    std::swap(p[find_parameter("thickness_projectile").value()],
              p[find_parameter("thickness_target").value()]);
  } else {
    p[rho] = 0;
  }
  EXPECT_GT(largest_pull(moments_of(setup, source, p)), 7);
}

TEST(Langevin, AgreesForTheCentralSourceInAProductState) {
  expect_agreement(lead_collision(Method::elements, 17), "gfps", Source::gg, 0.9);
}

TEST(Langevin, AgreesForUnequalNuclei) {
  expect_agreement(proton_lead_collision(Method::elements, 17), "gfps", Source::gg, 0.5, -0.4);
}

TEST(Langevin, AgreesForAFragmentationSourceInAThermalState) {
  expect_agreement(lead_collision(Method::elements, 17), "maxwell-juttner", Source::qg, -0.8);
}

}  // namespace
}  // namespace rapidiff::physics
