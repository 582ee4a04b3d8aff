#include "data/heading/heading.hpp"
#include "data/text/scan.hpp"

namespace rapidiff::data {

bool names_invariant_yield(std::string_view text) {
  return contains_any(canonical(text),
                      {"invariantyield", "invyield", "inv.yield", "invariantspectr", "invariantmultiplicit",
                       "invariantdifferential", "invariantcross", "invariantpt"});
}

Claims claims_of_quantity(std::string_view name) {
  using physics::Observable;
  std::string plain = canonical(name);
  std::erase_if(plain, [](char c) { return c == '(' || c == ')'; });
  Claims claims;
  if (names_invariant_yield(name)) claims.invariant = true;
  if (!contains_any(plain, {"dn", "d2n", "d3n"}) || contains_any(plain, {"dmt", "dpt2"})) return claims;
  const bool folded_eta = contains_any(plain, {"d|eta", "dabseta"});
  const bool folded_y = contains_any(plain, {"d|y", "dabsy"});
  const bool per_eta = folded_eta || contains_any(plain, {"deta", "deltaeta"});
  const bool per_y = folded_y || contains_any(plain, {"dy", "deltay"});
  const std::size_t per_pT = occurrences(plain, "dpt") + occurrences(plain, "deltapt");
  claims.folded = folded_eta || folded_y;
  if (per_eta != per_y) {
    claims.observable = per_pT > 0 ? (per_eta ? Observable::d2N_deta_dpT : Observable::d2N_dy_dpT)
                                   : (per_eta ? Observable::dN_deta : Observable::dN_dy);
  }
  const bool over_pT = occurrences(plain, "pt") > per_pT;
  if (contains(plain, "ed3n") || (per_pT > 0 && over_pT && contains(plain, "2pi"))) {
    claims.invariant = true;
  } else if (!over_pT && !contains(plain, "2pi") && (per_pT > 0 || claims.observable)) {
    claims.invariant = claims.invariant ? std::nullopt : std::optional(false);
  }
  return claims;
}

}  // namespace rapidiff::data
