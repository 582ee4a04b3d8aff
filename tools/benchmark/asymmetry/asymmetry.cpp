// The cost of the yields and their Jacobian for p-Pb in a moving frame, over that for Pb-Pb at rest with the
// same bins and as many free parameters.
// usage: tools/build.sh benchmark_asymmetry && OMP_NUM_THREADS=1 build/benchmark_asymmetry

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "rapidiff/physics/yield_model.hpp"

namespace {

using namespace rapidiff::physics;
using Values = std::vector<std::pair<std::string, double>>;

struct Case {
  const char* name;
  const char* state;
  double sqrt_s;
  std::vector<Bin> bins;
  Values free;
  Method method = Method::elements;
};

std::vector<Bin> even_bins(double lo, double hi, int count) {
  std::vector<Bin> bins;
  for (int i = 0; i < count; ++i) {
    const auto edge = [&](int k) { return std::round(100 * (lo + (hi - lo) * k / count)) / 100; };
    bins.push_back({Observable::dN_deta, {edge(i), edge(i + 1)}});
  }
  return bins;
}

/// Like those of configs/paper.yaml at 2760 GeV.
std::vector<Bin> paper_bins() {
  std::vector<Bin> bins = even_bins(-5, 5.5, 42);
  for (double pT = 0.15; pT < 3.9; pT += pT < 0.99 ? 0.05 : pT < 1.99 ? 0.1 : 0.2)
    bins.push_back({Observable::d2N_deta_dpT,
                    {-0.8, 0.8},
                    {pT, pT + (pT < 0.99   ? 0.05
                               : pT < 1.99 ? 0.1
                                           : 0.2)}});
  return bins;
}

class Timer {
 public:
  Timer(const Case& task, bool asymmetric) : model_(make(task, asymmetric)), yields_(task.bins.size()) {
    for (const auto& [name, value] : task.free) x_.push_back(value);
    jacobian_.resize(x_.size() * yields_.size());
    model_.adapt(x_);
  }

  /// Microseconds for one evaluation. Every parameter moves, so that nothing is remembered.
  double time() {
    constexpr int count = 4;
    const auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < count; ++k) {
      for (double& value : x_) value *= k % 2 == 0 ? 1.001 : 1 / 1.001;
      model_.evaluate(x_, yields_, jacobian_);
    }
    return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start).count() /
           count;
  }

 private:
  static YieldModel make(Case task, bool asymmetric) {
    Setup setup{.sqrt_s = task.sqrt_s, .A = 208, .asymptotic = task.state, .solver = {.method = task.method}};
    Values fixed{{"T_hat", 0.486}, {"b", 9.4}, {"cd", 0.3}, {"tsallis_n", 7}};
    if (setup.asymptotic == "tsallis") fixed.emplace_back("T", 0.17);
    if (asymmetric) {
      setup.unequal_nuclei = Nuclei{1, 208};
      fixed.emplace_back("y_eq", -0.8);
      for (Bin& bin : task.bins) bin.y_shift = 0.465;
    }
    Parameters given;
    std::vector<Varied> varied;
    for (const auto& [name, value] : fixed) given[find_parameter(name).value()] = value;
    for (const auto& [name, value] : task.free) {
      const Parameter id =
          find_parameter(asymmetric && name == "thickness" ? "thickness_target" : name).value();
      given[id] = value;
      varied.push_back({id});
    }
    return {setup, task.bins, std::vector(setup.species.size(), given), varied};
  }

  YieldModel model_;
  std::vector<double> x_, yields_, jacobian_;
};

Values with(Values values, const Values& more) {
  values.insert(values.end(), more.begin(), more.end());
  return values;
}

}  // namespace

int main() try {
  const Values usual{{"N", 1000}, {"D_dt", 1}, {"alpha", -0.5}};
  const Values thick = with(usual, {{"thickness", 5.9}});
  const Values paper = with(usual, {{"T_hat", 0.486}, {"b", 9.4}, {"cd", 0.3}});
  const Values three = with(thick, {{"qg_N", 100}, {"qg_D_dt", 1}});
  const std::vector<Bin> central = even_bins(-2.7, 2.7, 54);
  const std::vector<Case> cases{
      {"54 bins, tsallis; N, D_dt, alpha, thickness", "tsallis", 5020, central, thick},
      {"54 bins, gfps; the same", "gfps", 5020, central, thick},
      {"54 bins, gfps, polynomial; the same", "gfps", 5020, central, thick, Method::polynomial},
      {"54 bins, tsallis; N, D_dt, alpha", "tsallis", 5020, central, usual},
      {"54 bins, tsallis, three sources", "tsallis", 5020, central, three},
      {"paper's bins; N, D_dt, alpha, thickness", "gfps", 2760, paper_bins(), thick},
      {"paper's bins and six parameters", "gfps", 2760, paper_bins(), paper}};
  std::printf("%-46s %9s %14s %6s\n", "", "even / us", "asymmetric / us", "ratio");
  for (const Case& task : cases) {
    std::array timers{Timer(task, false), Timer(task, true)};
    std::array least{HUGE_VAL, HUGE_VAL};
    for (int round = 0; round < 200; ++round) {
      for (const int k : {0, 1}) least[k] = std::min(least[k], timers[k].time());
    }
    std::printf("%-46s %9.0f %15.0f %6.2f\n", task.name, least[0], least[1], least[1] / least[0]);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
