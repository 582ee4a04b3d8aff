#include "job/parameters/parameter_map.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "job/likelihood/fit_group.hpp"
#include "job/text_job.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

using physics::beam_rapidity;
using physics::Parameter;
using testing::ElementsAre;
using testing::HasSubstr;

/// Collisions "a" to "d" at rising energies, each with the given parameters and one measured bin.
Job four_collisions(const std::array<std::string, 4>& parameters, const std::string& shared = "") {
  std::string text = "parameters: {N: 100, D_dt: 1, T_hat: 0.5, b: 9, cd: 1, " + shared + "}\ncollisions:\n";
  const std::array<const char*, 4> heads = {"a, sqrt_s: 20", "b, sqrt_s: 200", "c, sqrt_s: 2000",
                                            "d, sqrt_s: 9000"};
  for (std::size_t c = 0; c < heads.size(); ++c) {
    text += std::string("  - {name: ") + heads[c] + ", A: 197, parameters: {" + parameters[c] +
            "}, data: [{name: s, file: t.csv, observable: dN/deta}]}\n";
  }
  return TextJob{text, {}, {{"t.csv", "eta_lo,eta_hi,value,error\n0,1,10,1\n"}}}.load();
}

SpeciesValues initial_parameters(const Job& job, std::size_t collision) {
  const ParameterMap map(job.config);
  return map.parameters(collision, map.resolve(map.initial()));
}

TEST(ParameterMap, OneSourceIsProportionalWhereverItStandsInTheConfig) {
  const Job job = four_collisions({"D_dt: {from: c, scale: y_b}", "", "D_dt: {min: 1, max: 3}", ""});
  EXPECT_DOUBLE_EQ(initial_parameters(job, 0)[0][Parameter::D_dt],
                   2 * beam_rapidity(20) / beam_rapidity(2000));
}

TEST(ParameterMap, SeveralSourcesGiveTheLeastSquaresLine) {
  // y_b is equally spaced in ln sqrt_s, so the line through 1, 5 and 3 is 3 + log10(sqrt_s / 200).
  const Job job = four_collisions({"b: 1", "b: 5", "b: 3", "b: {from: [a, b, c], scale: y_b}"});
  EXPECT_NEAR(initial_parameters(job, 3)[0][Parameter::b], 3 + std::log10(9000 / 200.0), 2e-3);
}

TEST(ParameterMap, ALineThroughOneEdgeValueStaysExactlyOnIt) {
  const Job job =
      four_collisions({"alpha: -1", "alpha: -1", "alpha: -1", "alpha: {from: [a, b, c], scale: y_b}"});
  const ParameterMap map(job.config);
  const SlotValues values = map.resolve({});
  EXPECT_EQ(values.value, values.unheld);
  EXPECT_EQ(map.parameters(3, values)[0][Parameter::alpha], -1);
}

TEST(ParameterMap, ATieIsHeldAtThePhysicalEdgeAndPassesThatValueOn) {
  const Job job =
      four_collisions({"alpha: 0", "alpha: -0.9", "alpha: {from: [a, b], scale: y_b}", "alpha: {from: c}"});
  EXPECT_EQ(initial_parameters(job, 2)[0][Parameter::alpha], -1);
  EXPECT_EQ(initial_parameters(job, 3)[0][Parameter::alpha], -1);
}

TEST(ParameterMap, ATieReadsDefaultsAndValuesOfOneSpecies) {
  const Job job =
      four_collisions({"T_hat@proton: 0.7", "T: {from: a}, T@proton: {from: a}, width: {from: a}", "", ""});
  const SpeciesValues values = initial_parameters(job, 1);
  EXPECT_EQ(values[0][Parameter::T], 0.5);
  EXPECT_EQ(values[2][Parameter::T], 0.7);
  EXPECT_EQ(values[1][Parameter::width], beam_rapidity(20));
}

TEST(ParameterMap, ASharedLawHasTwoUnknownsForAllCollisions) {
  const Job job =
      four_collisions({"", "", "", "width: 3"},
                      "width: {scale: y_b^3, intercept: {min: 0, max: 2}, slope: {min: 0, max: 4}}");
  const ParameterMap map(job.config);
  const std::vector<FitGroup> groups = fit_groups(job, map);
  ASSERT_EQ(groups.size(), 1);
  EXPECT_THAT(groups[0].names, ElementsAre("width.intercept", "width.slope"));
  EXPECT_DOUBLE_EQ(initial_parameters(job, 1)[0][Parameter::width], 1 + 2 * std::pow(beam_rapidity(200), 3));
  EXPECT_EQ(initial_parameters(job, 3)[0][Parameter::width], 3);
}

TEST(FitGroups, CollisionsAreFittedInTheOrderOfTheirTies) {
  const std::string free = "N: {min: 1, max: 200}";
  const Job job = four_collisions({free + ", b: {from: b}", "b: {from: c}", "b: {min: 1, max: 9}", free});
  std::vector<std::pair<std::string, std::size_t>> order;
  for (const FitGroup& group : fit_groups(job, ParameterMap(job.config)))
    order.emplace_back(group.label, group.round);
  EXPECT_THAT(order, ElementsAre(std::pair("c", 0), std::pair("d", 0), std::pair("a", 1)));
}

TEST(FitGroups, CollisionsThatWaitForEachOtherAreRefused) {
  const auto plan = [] {
    const Job job =
        four_collisions({"N: {min: 1, max: 9}, b: {from: b}", "N: {from: a}, b: {min: 1, max: 9}", "", ""});
    return fit_groups(job, ParameterMap(job.config));
  };
  EXPECT_THAT(plan, testing::ThrowsMessage<data::InputError>(HasSubstr("cycle")));
}

}  // namespace
}  // namespace rapidiff::job
