#include "rapidiff/physics/setup.hpp"

namespace rapidiff::physics {

std::vector<Species> default_species() {
  return {{"pion", 0.1396, 0.83}, {"kaon", 0.4937, 0.13}, {"proton", 0.9383, 0.04}};
}

std::vector<ValenceTerm> default_valence() { return {{5.1072, 0.8, 3}, {3.06432, 0.8, 4}}; }

std::string_view name(Source source) { return source == Source::gg ? "gg" : "qg"; }

}  // namespace rapidiff::physics
