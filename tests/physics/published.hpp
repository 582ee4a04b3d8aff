#pragma once

#include <string>
#include <vector>

#include "physics/draws.hpp"
#include "rapidiff/physics/yield_model.hpp"

namespace rapidiff::physics {

inline Setup lead_collision(Method method, double sqrt_s = 2760) {
  return {.sqrt_s = sqrt_s, .A = 208, .solver = {.method = method}};
}

inline Setup proton_lead_collision(Method method, double sqrt_s = 5020) {
  Setup setup = lead_collision(method, sqrt_s);
  setup.unequal_nuclei = Nuclei{1, 208};
  return setup;
}

inline Species lone_kaon() { return {"kaon", 0.4937, 1}; }

/// The 2.76 TeV row of Rizzi and Wolschin, arXiv:2408.12532, at which tools/reference/ makes the check
/// values.
inline Parameters published_row() {
  Parameters p;
  p[Parameter::N] = 17130;
  p[Parameter::D_dt] = 0.98;
  p[Parameter::alpha] = -1;
  p[Parameter::T_hat] = 0.486;
  p[Parameter::b] = 9.4;
  p[Parameter::cd] = 0.30;
  return p;
}

/// Adds what the named asymptotic state needs beside the published row.
inline Parameters for_state(const std::string& state, Parameters p) {
  if (state == "blast-wave") p[find_parameter("beta_s").value()] = 0.6;
  if (state == "fixed") p[find_parameter("pT0").value()] = 0.4;
  if (state == "tsallis") p[find_parameter("tsallis_n").value()] = 7;
  return p;
}

inline std::vector<double> yields_of(const Setup& setup, const std::vector<Bin>& bins, const Parameters& p) {
  std::vector<double> yields(bins.size());
  YieldModel(setup, bins, std::vector(setup.species.size(), p)).evaluate({}, yields);
  return yields;
}

}  // namespace rapidiff::physics
