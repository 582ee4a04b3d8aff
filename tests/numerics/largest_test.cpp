#include "rapidiff/numerics/largest.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

namespace rapidiff::numerics {
namespace {

TEST(Largest, FindsTheMaximumAndKeepsANaNWhereverItStands) {
  std::array values{-4.0, -3.0, -2.0, -1.0};
  do {
    EXPECT_EQ(largest(values), -1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      std::array failed = values;
      failed[i] = NAN;
      EXPECT_TRUE(std::isnan(largest(failed))) << i;
    }
  } while (std::next_permutation(values.begin(), values.end()));
}

TEST(Largest, OfNothingMeetsNoBound) { EXPECT_TRUE(std::isnan(largest({}))); }

}  // namespace
}  // namespace rapidiff::numerics
