#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "rapidiff/numerics/expression.hpp"

namespace rapidiff::physics {

struct Species {
  std::string name;
  double mass;      ///< GeV
  double fraction;  ///< share of the particles
};

/// Pions, kaons and protons in the proportions measured in central Pb-Pb collisions.
[[nodiscard]] std::vector<Species> default_species();

/// One term norm * x^a (1 - x)^b of the valence-quark distribution x q_v(x).
struct ValenceTerm {
  double norm;
  double a;
  double b;
};

/// The Les Houches input distribution (hep-ph/0204316), up and down quarks together.
[[nodiscard]] std::vector<ValenceTerm> default_valence();

enum class Method { polynomial, elements };

struct SolverSettings {
  Method method = Method::elements;
  int M = 25;            ///< polynomial: the highest degree
  double tolerance = 0;  ///< elements: error of f over its peak; 0 means 1e-8 in 1D and 1e-6 in 2D
};

/// The central gluon-gluon source, and the pair of quark-gluon fragmentation sources.
enum class Source { gg, qg };

/// "gg" or "qg".
[[nodiscard]] std::string_view name(Source source);

/// dN/dy as straight lines between points, and 0 outside them. Two points at one y make a jump.
struct RapidityTable {
  std::vector<double> y;  ///< ascending
  std::vector<double> value;
};

/// One ingredient of a source.
struct Choice {
  std::string name{};  ///< in the catalogue, which has "formula" and "table"; empty for the default
  numerics::Expression formula{0};
  RapidityTable table{};
  std::string where{};  ///< starts the messages about it
};

/// What a source is made of.
struct Ingredients {
  Choice initial{};
  std::string asymptotic{};  ///< one of asymptotic_state_names(), or "product" for the next two
  Choice rapidity{};
  Choice transverse{};
  Choice diffusivity{};             ///< D_yy / D_dt
  Choice transverse_diffusivity{};  ///< D_hh / Dperp_dt
};

/// A source beside gg and qg. What it leaves empty is as in Setup::central.
struct FurtherSource {
  std::string name;
  Ingredients ingredients{};
};

/// Mass numbers. The projectile moves towards +y.
struct Nuclei {
  double projectile = 0;
  double target = 0;
};

/// Everything about one collision that is not a parameter.
struct Setup {
  double sqrt_s = 0;  ///< GeV per nucleon pair
  double A = 0;       ///< of unequal nuclei, the larger
  std::vector<Species> species = default_species();
  std::string asymptotic = "gfps";  ///< one of asymptotic_state_names()
  std::vector<ValenceTerm> valence = default_valence();
  SolverSettings solver{};
  Ingredients central{};  ///< what it leaves empty is as in the paper, with the state `asymptotic`
  std::vector<FurtherSource> sources{};
  /// The names that formulas add to the built-in parameters, and each "<source>_<parameter>" that is given.
  std::vector<std::string> own_parameters{};
  std::optional<Nuclei> unequal_nuclei{};
  /// Further constants of the formulas, such as N_part.
  std::vector<std::pair<std::string, double>> properties{};

  [[nodiscard]] Nuclei nuclei() const { return unequal_nuclei.value_or(Nuclei{A, A}); }
};

[[nodiscard]] std::vector<std::string> asymptotic_state_names();

}  // namespace rapidiff::physics
