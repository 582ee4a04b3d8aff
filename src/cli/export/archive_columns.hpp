#pragma once

#include <string>
#include <vector>

#include "rapidiff/job/results.hpp"

// What the exports take from an archive. Each function throws InputError where it is damaged.
namespace rapidiff::cli {

/// The attribute `names`; none where there is no such item or attribute.
[[nodiscard]] std::vector<std::string> names_at(const job::Results& results, const std::string& path);

/// A dataset of numbers or of integers.
[[nodiscard]] std::vector<double> as_numbers(const job::Results& results, const std::string& path);
[[nodiscard]] std::vector<double> sized_numbers(const job::Results& results, const std::string& path,
                                                std::size_t count);

/// 0, 1, ... count - 1.
[[nodiscard]] std::vector<double> counted(std::size_t count);
/// a, a, b, b for two times.
[[nodiscard]] std::vector<double> each_repeated(const std::vector<double>& values, std::size_t times);

/// A data set's bins, without a range in pT that is simply all of it.
struct ExportedBins {
  std::vector<std::string> names;  ///< two for each axis
  std::vector<std::vector<double>> edges;
};
[[nodiscard]] ExportedBins exported_bins(const job::Results& results, const std::string& collision,
                                         const std::string& set);

struct SpectrumNames {
  const char* name;
  const char* axis;
  const char* observable;
};
inline constexpr SpectrumNames exported_spectra[] = {
    {"dN_deta", "eta", "dN/deta"}, {"dN_dy", "y", "dN/dy"}, {"d2N_deta_dpT", "pT", "d2N/deta/dpT"}};

}  // namespace rapidiff::cli
