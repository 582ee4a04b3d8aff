#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "numerics/simd_levels.hpp"
#include "physics/comparisons.hpp"
#include "physics/components.hpp"
#include "rapidiff/numerics/largest.hpp"
#include "rapidiff/numerics/quadrature.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::physics {
namespace {

using P = Parameter;

/// The yields of one source by plain loops over far more points than they need. It knows no symmetry: f is
/// solved on all y, and a backward source on its own.
class SlowYields {
 public:
  SlowYields(const Setup& setup, Source source, const Parameters& given)
      : mass_(setup.species[0].mass), top_(setup.sqrt_s / 2), p_(own_values(setup, source, given)) {
    const double forward = p_[find_parameter("qg_forward").value()];
    if (source == Source::gg) add(setup, source, "gluon", 1);
    if (source == Source::qg) add(setup, source, "valence-forward", forward);
    if (source == Source::qg) add(setup, source, "valence-backward", 1 - forward);
    norm_ = over_pT({0, top_}, [](double) { return 1; });
  }

  double operator()(const Bin& bin) const {
    const auto mean_in_rapidity = [&](double pT) {
      const auto below = [&](double edge) {
        return cumulative((uses_eta(bin.observable) ? rapidity(edge, pT, mass_) : edge) - bin.y_shift);
      };
      const auto [lo, hi] = bin.rapidity;
      double share = 0;
      if (bin.orientation != Orientation::mirrored) share += below(hi) - below(lo);
      if (bin.orientation != Orientation::forward) share += below(-lo) - below(-hi);
      return share / (hi - lo) / (bin.orientation == Orientation::both ? 2 : 1);
    };
    return p_[P::N] * over_pT(bin.pT, mean_in_rapidity) / norm_ /
           (is_per_pT(bin.observable) ? bin.pT.width() : 1);
  }

 private:
  struct Part {
    double share;
    numerics::GridFunction f;
    std::vector<double> below{0};  ///< the mass below each panel
  };

  void add(const Setup& setup, Source source, const char* initial, double share) {
    SourceTerm term = source_term(setup, source);
    term.ingredients.initial = {initial};
    // With y_eq varied, nothing counts as even.
    const ParameterInfo& y_eq = info(find_parameter("y_eq").value());
    const RapidityEquation equation({setup, setup.species[0], term, p_, {{y_eq.id, y_eq.range}}});
    Part& part = parts_.emplace_back(Part{share, solved(equation, p_, 1).f});
    const numerics::PanelGrid& grid = part.f.grid;
    EXPECT_LT(grid.edges().front(), 0);
    for (std::size_t panel = 0; panel < grid.panels(); ++panel)
      part.below.push_back(part.below.back() + grid.integral_above(grid.edges()[panel])(part.f.values));
  }

  [[nodiscard]] double cumulative(double y) const {
    double sum = 0;
    for (const auto& [share, f, below] : parts_) {
      const auto stencil = f.grid.integral_below(y);
      sum += share * (below[stencil.panel] + stencil(f.values));
    }
    return sum;
  }

  template <class Function>
  [[nodiscard]] double over_pT(Interval range, const Function& function) const {
    const double lo = std::log(std::max(range.lo, 1e-9));
    const double hi = std::log(std::min(range.hi, top_));
    // A D that vanishes leaves a spike in y.
    const double panels_per_e_fold = p_[P::alpha] < -0.9 && p_[P::D_dt] > 1 ? 16 : 4;
    if (hi <= lo) return 0;
    const numerics::Rule rule = numerics::composite_rule(
        numerics::linspace(lo, hi, 2 + static_cast<int>(panels_per_e_fold * (hi - lo))), 10);
    double sum = 0;
    for (std::size_t i = 0; i < rule.nodes.size(); ++i) {
      const double pT = std::exp(rule.nodes[i]);
      const double r = transverse_energy(pT, mass_) / p_[P::b];
      const double density = pT / std::hypot(pT, mass_) *
                             std::pow(1 + std::pow(r, p_[P::cd] / p_[P::c]), -p_[P::c]) *
                             std::exp(-p_[P::b] / p_[P::T_hat] * std::atan(r));
      sum += rule.weights[i] * pT * density * function(pT);
    }
    return sum;
  }

  double mass_, top_;
  Parameters p_;
  std::vector<Part> parts_;
  double norm_ = 1;
};

/// Spectra that reach to `reach` in rapidity.
std::vector<std::vector<Bin>> spectra_out_to(double reach) {
  std::vector<std::vector<Bin>> spectra(5);
  for (const double at : numerics::linspace(-0.1, reach - 0.25, 14)) {
    spectra[0].push_back({Observable::dN_deta, {at, at + 0.25}});
    spectra[1].push_back({Observable::dN_dy, {-at - 0.02, -at}});
    spectra[2].push_back({Observable::dN_deta, {at, at + 0.1}, {0.2, 3}});
  }
  const std::vector<double> pT{0, 0.02, 0.15, 0.2, 0.5, 0.55, 1, 2, 2.2, 3.37, 3.87, 6, 8, 20, 100};
  for (std::size_t i = 1; i < pT.size(); ++i) {
    spectra[3].push_back({Observable::d2N_deta_dpT, {-0.8, 0.8}, {pT[i - 1], pT[i]}});
    spectra[4].push_back({Observable::d2N_deta_dpT, {reach - 0.5, reach}, {pT[i - 1], pT[i]}});
  }
  return spectra;
}

/// The largest relative error among bins above 1e-6 of their spectrum's peak.
double worst_bin_error(const std::vector<std::vector<Bin>>& spectra, std::span<const double> found,
                       const SlowYields& slow) {
  double worst = 0;
  for (const std::vector<Bin>& spectrum : spectra) {
    std::vector<double> exact(spectrum.size());
    std::transform(spectrum.begin(), spectrum.end(), exact.begin(), slow);
    // A forward spectrum counts as part of the central one, or it might hold nothing but rounding.
    const double peak = numerics::larger(numerics::largest(exact), slow(spectra[3][3]) / 100);
    for (std::size_t i = 0; i < exact.size(); ++i) {
      if (!std::isfinite(found[i]) || !std::isfinite(peak)) return HUGE_VAL;
      if (exact[i] > 1e-6 * peak) worst = numerics::larger(worst, std::abs(found[i] / exact[i] - 1));
    }
    found = found.subspan(spectrum.size());
  }
  return worst;
}

Parameters within_start_ranges(Draws& draw) {
  Parameters p = published_row();
  p[P::D_dt] = draw.anywhere(0.05, 5);
  p[P::alpha] = draw.anywhere(-1, 2);
  p[P::T_hat] = draw.anywhere(0.2, 1);
  p[P::b] = draw.or_ends(2, draw.logarithmic(2, 60), 60);
  p[P::cd] = draw.anywhere(0.05, 6);
  return p;
}

TEST(YieldModel, IntegratesTheExpansionToOnePartIn1e5AnywhereInTheStartRanges) {
  Draws draw(1);
  double worst = 0;
  for (int trial = 0; trial < Draws::count(60); ++trial) {
    physics::Setup setup =
        lead_collision(Method::polynomial, draw.or_ends(17, draw.logarithmic(17, 4e4), 4e4));
    setup.species = {default_species()[trial % 3]};
    setup.species[0].fraction = 1;
    const double y_b = beam_rapidity(setup.sqrt_s);
    const auto spectra = spectra_out_to(draw.or_ends(y_b - 2, draw.uniform(1, y_b + 3), y_b + 8));
    std::vector<Bin> bins;
    for (const auto& spectrum : spectra) bins.insert(bins.end(), spectrum.begin(), spectrum.end());
    // Half the models are made as for a fit: at one point, and then adapted to another.
    const Parameters first = within_start_ranges(draw);
    Parameters p = first;
    std::vector<Varied> varied;
    std::vector<double> x;
    if (trial % 2 == 1) {
      p = within_start_ranges(draw);
      varied = {{P::D_dt}, {P::alpha}, {P::T_hat}, {P::b}, {P::cd}};
      for (const Varied& one : varied) x.push_back(p[one.parameter]);
    }
    YieldModel model(setup, bins, {&first, 1}, varied);
    model.adapt(x);
    std::vector<double> found(bins.size());
    model.evaluate(x, found);
    const double error = worst_bin_error(spectra, found, SlowYields(setup, Source::gg, p));
    EXPECT_LT(error, 1e-5) << "trial " << trial << ", sqrt_s " << setup.sqrt_s << ", reach "
                           << spectra[4][0].rapidity.hi << ", T_hat " << p[P::T_hat];
    worst = numerics::larger(worst, error);
  }
  std::cout << "largest relative error of a bin: " << worst << '\n';
}

Parameters three_sources() {
  Parameters p = published_row();
  p[P::alpha] = -0.6;
  p[P::qg_N] = 900;
  p[P::qg_D_dt] = 0.4;
  p[P::qg_y_s] = 3;
  return p;
}

TEST(YieldModel, SumsTheForwardSourceAndItsMirrorImage) {
  physics::Setup setup = lead_collision(Method::elements, 200);
  setup.species = {{"proton", 0.9383, 1}};
  Parameters p = three_sources();
  p[P::N] = 0;
  const auto spectra = spectra_out_to(5);
  std::vector<Bin> bins;
  for (const auto& spectrum : spectra) bins.insert(bins.end(), spectrum.begin(), spectrum.end());
  EXPECT_LT(worst_bin_error(spectra, yields_of(setup, bins, p), SlowYields(setup, Source::qg, p)), 1e-5);
}

TEST(YieldModel, KeepsTheTwoSidesOfAnUnevenSourceApart) {
  physics::Setup setup = lead_collision(Method::elements, 200);
  setup.species = {{"proton", 0.9383, 1}};
  Parameters p = published_row();
  p[P::alpha] = -0.6;
  p[find_parameter("y_eq").value()] = -0.8;
  const auto spectra = spectra_out_to(5);
  std::vector<Bin> bins;
  for (const auto& spectrum : spectra) bins.insert(bins.end(), spectrum.begin(), spectrum.end());
  const SlowYields slow(setup, Source::gg, p);
  EXPECT_GT(std::abs(slow({Observable::dN_deta, {-5, -4}}) / slow({Observable::dN_deta, {4, 5}}) - 1), 0.1);
  EXPECT_LT(worst_bin_error(spectra, yields_of(setup, bins, p), slow), 1e-5);
}

/// Spectra on both sides of a frame in which the centre of mass has the rapidity `y_shift`.
std::vector<std::vector<Bin>> spectra_in_frame(double y_shift, double reach, Orientation orientation) {
  std::vector<std::vector<Bin>> spectra = spectra_out_to(reach);
  const double centre = orientation == Orientation::mirrored ? -y_shift : y_shift;
  for (std::size_t k = 0; k < 3; ++k) {
    const std::vector<double> edges = numerics::linspace(centre - reach, centre + reach, 15);
    for (std::size_t i = 0; i < spectra[k].size(); ++i)
      spectra[k][i].rapidity = {edges[i], k == 0 ? edges[i + 1] : edges[i] + 0.1};
  }
  for (Bin& bin : spectra[3]) bin.rapidity = {centre - 0.8, centre + 0.5};
  for (Bin& bin : spectra[4]) bin.rapidity = {centre - reach / 2, centre - reach / 2 + 0.5};
  spectra.push_back(spectra[4]);
  for (Bin& bin : spectra[5]) bin.observable = Observable::d2N_dy_dpT;
  for (std::vector<Bin>& spectrum : spectra) {
    for (Bin& bin : spectrum) std::tie(bin.y_shift, bin.orientation) = std::pair(y_shift, orientation);
  }
  return spectra;
}

TEST(YieldModel, IntegratesToOnePartIn1e5InAnyFrameFromColliderToFixedTarget) {
  Draws draw(2);
  double worst = 0;
  for (int trial = 0; trial < Draws::count(36); ++trial) {
    const Source source = trial % 4 == 3 ? Source::qg : Source::gg;
    const bool even = draw.uniform(0, 1) < 0.4;
    const Method method =
        source == Source::gg && even && trial % 2 == 0 ? Method::polynomial : Method::elements;
    physics::Setup setup = (even ? lead_collision : proton_lead_collision)(method, draw.logarithmic(17, 1e4));
    setup.species = {{"any", default_species()[trial % 3].mass, 1}};
    const double y_b = beam_rapidity(setup.sqrt_s);
    Parameters p = within_start_ranges(draw);
    if (!even) p = with_values(setup, p, {{"y_eq", draw.uniform(-1, 1)}, {"qg_forward", draw.uniform(0, 1)}});
    if (source == Source::qg) p = with_values(setup, p, {{"N", 0}, {"qg_N", 100}, {"qg_D_dt", p[P::D_dt]}});

    // One model has the bins of two frames.
    const auto orientation = static_cast<Orientation>(static_cast<int>(draw.uniform(0, 3)));
    const std::array frames{spectra_in_frame(draw.anywhere(-y_b, y_b), y_b + 2, orientation),
                            spectra_in_frame(draw.uniform(-1, 1), 3, Orientation::mirrored)};
    std::vector<Bin> bins;
    for (const auto& spectra : frames) {
      for (const auto& spectrum : spectra) bins.insert(bins.end(), spectrum.begin(), spectrum.end());
    }
    const std::vector<double> found = yields_of(setup, bins, p);
    const SlowYields slow(setup, source, p);
    const double error =
        numerics::larger(worst_bin_error(frames[0], found, slow),
                         worst_bin_error(frames[1], std::span(found).last(bins.size() / 2), slow));
    EXPECT_LT(error, 1e-5) << "trial " << trial << ", y_b " << y_b << ", y_shift " << bins[0].y_shift
                           << ", alpha " << p[P::alpha] << ", D_dt " << p[P::D_dt];
    worst = numerics::larger(worst, error);
  }
  std::cout << "largest relative error of a bin: " << worst << '\n';
}

TEST(YieldModel, CountsEveryParticleOnce) {
  const std::vector<Bin> bins{{Observable::dN_deta, {-40, 40}},
                              {Observable::dN_dy, {0, 40}},
                              {Observable::dN_dy, {0, 40}, {0, 1e9}, 0b110}};
  const std::vector<double> found = yields_of(lead_collision(Method::elements), bins, three_sources());
  EXPECT_NEAR(found[0] * 80, 18030, 1e-7);
  EXPECT_NEAR(found[1] * 80, 18030, 1e-7);
  EXPECT_NEAR(found[2] * 80, 18030 * 0.17, 1e-7);
}

TEST(YieldModel, APointIsTheLimitOfANarrowBin) {
  std::vector<Bin> bins;
  for (const auto observable :
       {Observable::dN_deta, Observable::dN_dy, Observable::d2N_deta_dpT, Observable::d2N_dy_dpT}) {
    for (const double at : {0.0, -3.3}) {
      for (const double half : {0.0, 1e-4}) {
        bins.push_back({observable, {at - half, at + half}});
        if (is_per_pT(observable)) bins.back().pT = {0.7 - half, 0.7 + half};
      }
    }
  }
  const std::vector<double> found = yields_of(lead_collision(Method::elements), bins, three_sources());
  for (std::size_t i = 0; i < bins.size(); i += 2) EXPECT_NEAR(found[i] / found[i + 1], 1, 1e-7) << i;
}

void check_jacobian(Method method, const Parameters& given, const std::vector<Varied>& varied) {
  const std::vector<Bin> bins{{Observable::dN_deta, {-0.2, 1}},
                              {Observable::dN_deta, {6, 8}},
                              {Observable::dN_dy, {2, 2}},
                              {Observable::d2N_deta_dpT, {1, 2}, {2, 3}}};
  const physics::Setup setup = lead_collision(method);
  YieldModel model(setup, bins, std::vector(3, given), varied);
  std::vector<double> x;
  x.reserve(varied.size());
  for (const Varied& one : varied) x.push_back(with_defaults(given, beam_rapidity(2760))[one.parameter]);
  const auto [yields, derivatives] =
      jacobian_and_differences(model, bins.size(), x, [](double at) { return 1e-5 * std::abs(at); });
  for (std::size_t k = 0; k < x.size(); ++k) {
    for (std::size_t i = 0; i < bins.size(); ++i) {
      EXPECT_NEAR(derivatives[k].jacobian[i], derivatives[k].difference[i], 1e-7 * yields[i] / std::abs(x[k]))
          << info(varied[k].parameter).name << " bin " << i;
    }
  }
}

TEST(YieldModel, JacobianMatchesFiniteDifferences) {
  numerics::at_each_simd_level([] {
    Parameters p = three_sources();
    check_jacobian(Method::elements, p,
                   {{P::qg_N}, {P::qg_D_dt}, {P::qg_y_s}, {P::T_hat}, {P::Q0sq}, {P::lambda}, {P::alpha}});
    p[P::qg_N] = 0;
    p[P::rho] = 0.5;
    const std::vector<Varied> varied{
        {P::N},  {P::D_dt}, {P::alpha}, {P::width}, {P::T_hat, 0b011}, {P::T_hat, 0b100}, {P::b},
        {P::cd}, {P::c},    {P::y_s},   {P::Q0sq},  {P::lambda},       {P::rho}};
    for (const Method method : {Method::polynomial, Method::elements}) check_jacobian(method, p, varied);
    p[P::T] = 0.3;
    p[P::y_s] = 0.001;
    check_jacobian(Method::elements, p, {{P::T}, {P::T_hat}});
  });
}

TEST(YieldModel, ReportsThePolynomialMethodsTrueError) {
  const std::vector<Bin> bins{{Observable::dN_dy, {0, 0.1}}, {Observable::dN_deta, {5, 5.5}}};
  const std::vector<double> rough = yields_of(lead_collision(Method::polynomial), bins, published_row());
  const std::vector<double> exact = yields_of(lead_collision(Method::elements), bins, published_row());
  const Accuracy accuracy =
      YieldModel(lead_collision(Method::polynomial), bins, std::vector(3, published_row())).accuracy({});
  for (std::size_t i = 0; i < bins.size(); ++i)
    EXPECT_NEAR(accuracy.yield_error[i] / std::abs(rough[i] - exact[i]), 1, 0.05);
  EXPECT_FALSE(accuracy.diverging);
  EXPECT_TRUE(YieldModel(lead_collision(Method::polynomial), bins, std::vector(3, three_sources()))
                  .accuracy({})
                  .diverging);
}

TEST(YieldModel, GivesNoNumberOutsideThePhysicalRange) {
  const std::vector<Bin> bins{{Observable::dN_dy, {0, 1}}};
  YieldModel model(lead_collision(Method::polynomial), bins, std::vector(3, published_row()),
                   std::vector<Varied>{{P::alpha}});
  for (const double alpha : {-1.01, std::nan("")}) {
    double yield = 0;
    model.evaluate({&alpha, 1}, {&yield, 1});
    EXPECT_TRUE(std::isnan(yield));
  }
}

TEST(RelevantParameters, NetProtonRapiditiesNeedNoTransverseSpectrum) {
  Parameters p;
  p[P::qg_N] = 100;
  p[P::qg_T] = 0.156;
  const auto needs = [&p](Observable observable, P id) {
    const auto relevant =
        relevant_parameters(lead_collision(Method::elements), std::vector<Bin>{{observable, {0, 1}}}, p);
    return std::count(relevant.begin(), relevant.end(), id) > 0;
  };
  for (const P id : {P::b, P::T_hat, P::D_dt, P::alpha}) EXPECT_FALSE(needs(Observable::dN_dy, id));
  EXPECT_TRUE(needs(Observable::dN_dy, P::qg_D_dt));
  EXPECT_TRUE(needs(Observable::dN_deta, P::b));
  p[P::qg_T] = std::nan("");
  EXPECT_TRUE(needs(Observable::dN_dy, P::T_hat));
}

}  // namespace
}  // namespace rapidiff::physics
