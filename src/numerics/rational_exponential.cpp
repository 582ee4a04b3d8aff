#include "rapidiff/numerics/rational_exponential.hpp"

#include <algorithm>
#include <stdexcept>

namespace rapidiff::numerics {
namespace {

using LongComplex = std::complex<long double>;

/// The roots with a positive imaginary part, in its order, of the numerator of the (m, n) Pade approximant of
/// exp(x). Durand-Kerner iteration in extended precision, since the roots are ill conditioned.
std::vector<LongComplex> pade_roots(int m, int n) {
  std::vector<long double> coefficients{1};
  for (int k = 0; k < m; ++k) coefficients.push_back(coefficients.back() * (m - k) / ((m + n - k) * (k + 1)));
  std::vector<LongComplex> roots(m);
  for (int k = 0; k < m; ++k) roots[k] = std::polar<long double>(m + n, 0.4L + 6.0L * k / m);
  for (int iteration = 0; iteration < 60; ++iteration) {
    for (LongComplex& root : roots) {
      LongComplex value = 0;
      for (int k = m; k >= 0; --k) value = value * root + coefficients[k];
      LongComplex others = coefficients[m];
      for (const LongComplex& other : roots) others *= &other == &root ? 1 : root - other;
      root -= value / others;
    }
  }
  std::erase_if(roots, [](LongComplex root) { return root.imag() < 0; });
  std::sort(roots.begin(), roots.end(), [](LongComplex a, LongComplex b) { return a.imag() < b.imag(); });
  return roots;
}

}  // namespace

std::vector<RationalFactor> pade_exponential(int degree) {
  if (degree < 2 || degree > 12 || degree % 2 != 0)
    throw std::invalid_argument("Pade degree must be 2, 4, ... 12");
  const std::vector<LongComplex> zeros = pade_roots(degree - 2, degree);
  std::vector<RationalFactor> factors;
  for (const LongComplex& root : pade_roots(degree, degree - 2)) {
    // The factor is |p|^2 q(x) / |x + p|^2, with q = 1 or q = |x + z|^2 / |z|^2 for the nearest zero z.
    const LongComplex p = -root;
    LongComplex q_at_pole = 1;
    long double constant = 0;
    if (!factors.empty()) {
      const LongComplex z = zeros[factors.size() - 1];
      q_at_pole = (z - p) * (std::conj(z) - p) / std::norm(z);
      constant = std::norm(p) / std::norm(z);
    }
    const LongComplex weight = 2 * std::norm(p) * q_at_pole / (std::conj(p) - p);
    factors.push_back({static_cast<double>(constant), std::complex<double>(weight), std::complex<double>(p)});
  }
  return factors;
}

}  // namespace rapidiff::numerics
