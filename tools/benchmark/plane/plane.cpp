// Times the 2D solver for central pions at 2760 GeV, and prints JSON.
//   benchmark_plane TOLERANCE NAME=VALUE... < bins    bins are lines of y_lo y_hi pT_lo pT_hi
//   benchmark_plane eigen                             our eigen-solver beside Eigen's

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <ctime>
#include <iomanip>
#include <iostream>
#include <optional>
#include <string>
#include <utility>

#include "rapidiff/numerics/symmetric_eigen.hpp"
#include "rapidiff/physics/kinematics.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {
namespace {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

template <class Work>
double least_seconds(const Work& work) {
  double least = HUGE_VAL;
  for (int repeat = 0; repeat < 3 && (repeat == 0 || least < 5); ++repeat) {
    const double began = cpu_seconds();
    work();
    least = std::min(least, cpu_seconds() - began);
  }
  return least;
}

void time_yields(const Setup& setup, Parameters p) {
  std::vector<Bin> bins;
  for (Bin bin{Observable::d2N_dy_dpT, {}};
       std::cin >> bin.rapidity.lo >> bin.rapidity.hi >> bin.pT.lo >> bin.pT.hi;)
    bins.push_back(bin);
  std::vector<double> yields(bins.size());
  const std::vector<Varied> varied{{Parameter::D_dt}};
  double D_dt = p[Parameter::D_dt];
  std::optional<YieldModel> model;
  const double whole = least_seconds([&] {
    model.emplace(setup, bins, std::span(&p, 1), varied);
    model->evaluate({&D_dt, 1}, yields);
  });
  const double one = least_seconds([&] {
    D_dt = std::nextafter(D_dt, 0);  // or the model would remember its answer
    model->evaluate({&D_dt, 1}, yields);
  });
  std::cout << "{\"solve\": " << one << ", \"with_mesh\": " << whole << ", \"yields\": [";
  for (std::size_t i = 0; i < yields.size(); ++i) std::cout << (i > 0 ? ", " : "") << yields[i];
  std::cout << "]}\n";
}

/// The 2D polynomial method diagonalises matrices of (M + 1)^2 rows, or a quarter of that if the problem is
/// even.
void time_eigensolvers() {
  const char* separator = "{\"sizes\": [";
  for (const int rows : {12, 169, 676, 961, 2601}) {
    const Eigen::MatrixXd root = Eigen::MatrixXd::Random(rows, rows);
    const Eigen::MatrixXd matrix = root * root.transpose();
    const int repeats = 1 + 3'000'000 / rows / rows / rows;
    numerics::SymmetricEigen ours(rows);
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> theirs(rows);
    const auto seconds = [repeats](const auto& work) {
      return least_seconds([&] {
               for (int k = 0; k < repeats; ++k) work();
             }) /
             repeats;
    };
    std::cout << std::exchange(separator, ", ") << "{\"rows\": " << rows << ", \"ours\": " << seconds([&] {
      std::vector<double> copy(matrix.data(), matrix.data() + matrix.size());
      ours.compute(copy);
    })
              << ", \"eigen\": " << seconds([&] { theirs.compute(matrix); }) << "}";
  }
  std::cout << "]}\n";
}

void run(const std::vector<std::string>& words) {
  Setup setup{.sqrt_s = 2760, .A = 208, .species = {default_species()[0]}};
  setup.species[0].fraction = 1;
  Parameters p;
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::size_t equals = words[k].find('=');
    const std::optional<Parameter> id = find_parameter(words[k].substr(0, equals));
    if (!id) throw std::invalid_argument("unknown parameter in '" + words[k] + "'");
    p[*id] = std::stod(words[k].substr(equals + 1));
  }
  std::cout << std::setprecision(15);
  if (words.at(0) == "eigen") return time_eigensolvers();
  setup.solver.tolerance = std::stod(words[0]);
  time_yields(setup, p);
}

}  // namespace
}  // namespace rapidiff::physics

int main(int argc, char** argv) {
  try {
    rapidiff::physics::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "benchmark_plane: " << error.what() << '\n';
    return 1;
  }
}
