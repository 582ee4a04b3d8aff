#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <random>

#include "job/config/keys.hpp"
#include "job/text_job.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/physics/kinematics.hpp"

namespace rapidiff::job {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

const ParameterSpec& spec_named(const Job& job, const std::string& name, std::size_t collision = 0) {
  for (const ParameterSpec& spec : job.config.collisions.at(collision).parameters) {
    if (spec.name == name) return spec;
  }
  throw std::out_of_range(name);
}

std::string resolved_with(const std::vector<std::string>& overrides) {
  return TextJob{published_point, overrides}.load().config.resolved;
}

const std::string every_rule = R"(
parameters:
  Q0sq: 0.33
  alpha: {min: -1, max: 2, start: -0.5, prior: {mean: 0, sigma: 2}}
  N: {scale: y_b^3, intercept: 5, slope: {min: 1, max: 50}}
  T_hat: 0.5
  T_hat@proton: {min: 200 MeV, max: 1}
collisions:
  - {name: Au19.6, sqrt_s: 19.6, A: 197, parameters: {D_dt: {min: 0, max: 1}, Q0sq: 0.2, y_s: y_b}}
  - {name: "1e3", sqrt_s: 1 TeV, A: 208, parameters: {D_dt: {from: Au19.6, scale: y_b}, Dperp_dt: .inf}}
uncertainty: {profile: all, contours: [alpha, Au19.6.D_dt]}
solver: {tolerance: 1e-9}
)";

TEST(ConfigParser, FillsInTheDocumentedDefaults) {
  const Config config = TextJob{published_point}.load().config;
  EXPECT_EQ(config.collisions[0].setup.solver.method, physics::Method::elements);
  EXPECT_EQ(config.collisions[0].setup.asymptotic, "gfps");
  EXPECT_EQ(config.collisions[0].setup.species.at(1).mass, 0.4937);
  EXPECT_EQ(config.fit.starts, 64);
  EXPECT_FALSE(config.fit.joint);
}

TEST(ConfigParser, ReadsEveryKindOfParameter) {
  const Job job = TextJob{every_rule}.load();
  const auto& alpha = std::get<Free>(spec_named(job, "alpha").rule);
  EXPECT_EQ(alpha.initial(), -0.5);
  EXPECT_EQ(alpha.prior.value_or(Prior{}).sigma, 2);
  EXPECT_TRUE(job.config.fit.joint);
  EXPECT_EQ(std::get<Fixed>(spec_named(job, "Q0sq", 0).rule).value, 0.2);
  EXPECT_EQ(std::get<Fixed>(spec_named(job, "Q0sq", 1).rule).value, 0.33);
  EXPECT_EQ(spec_named(job, "T_hat@proton").species, 2);
  EXPECT_EQ(std::get<Free>(spec_named(job, "T_hat@proton").rule).min, 0.2);
  EXPECT_DOUBLE_EQ(std::get<Law>(spec_named(job, "N").rule).scale(job.config.collisions[1].setup),
                   std::pow(physics::beam_rapidity(1000), 3));
  EXPECT_THAT(std::get<Tie>(spec_named(job, "D_dt", 1).rule).from, ElementsAre(0));
  EXPECT_THAT(job.config.uncertainty.profile, ElementsAre("N.slope", "D_dt", "alpha", "T_hat@proton"));
}

TEST(ConfigParser, ResolvedYamlResolvesToItself) {
  const std::string resolved = TextJob{every_rule}.load().config.resolved;
  EXPECT_EQ(TextJob{resolved}.load().config.resolved, resolved);
  EXPECT_THAT(resolved, AllOf(HasSubstr("tolerance: 1.0e-09"), HasSubstr("name: \"1e3\"")));
}

TEST(ConfigParser, OtherSpellingsGiveTheSameConfig) {
  const std::string clean = resolved_with({});
  for (const char* assignment :
       {"collisions.X.sqrt_s=2.76 TeV", "collisions.X.sqrt_s=2,76 TeV",
        "collisions.X.parameters.T_hat=486 MeV", "collisions.X.parameters.T_hat=0,486",
        "collisions.X.parameters.alpha=−1", "collisions.1.parameters.N=1.713D+04",
        "Collisions.X.Parameters.d_dt=49/50", "solver.method=Elements"}) {
    EXPECT_EQ(resolved_with({assignment}), clean) << assignment;
  }
  std::string utf16 = "\xff\xfe";
  for (const char c : published_point) utf16 += c == '\n' ? std::string("\r\0\n\0", 4) : std::string{c, '\0'};
  EXPECT_EQ(TextJob{utf16}.load().config.resolved, clean);
}

TEST(ConfigParser, ReportsAllFaultsTogetherWithTheirLines) {
  TextJob job{R"(solver: {method: polynomal, M: 2.5}
collisions:
  - name: X
    sqrts: 2760
    A: 208
    A: 197
    parameters:
      Ddt: 1
      alpha: -1.5
      N: {min: 3, max: 2}
    data: [{file: absent.csv, observable: dN/deta}]
)"};
  EXPECT_THAT(job.faults(), testing::MatchesRegex(
                                "c.yaml:1: .*'polynomal'; did you mean 'polynomial'\\?\n"
                                "c.yaml:1: .*whole number\n"
                                "c.yaml:4: unknown key 'sqrts' in collision 'X'; did you mean 'sqrt_s'\\?\n"
                                "c.yaml:6: repeated key 'A'.*c.yaml:5.*\n"
                                "c.yaml:8: unknown parameter 'Ddt' in collision 'X'; did you mean 'D_dt'\\?\n"
                                "c.yaml:9: alpha .* at least -1 and at most 1e.16\n"
                                "c.yaml:10: N .* min 3 above max 2.*\n"
                                "c.yaml:11: .*absent.csv[^\n]*"));
}

TEST(ConfigParser, NamesTheCauseOfEachRefusal) {
  const std::string p = "collisions.X.parameters.";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {p + "N=17,130", "decimals or thousands"},
      {"parameters={Q0sq: 0,33}", "decimal point"},
      {"fit={starts:5}", "space after the colon"},
      {p + "N=.nan", "must be a number"},
      {p + "N=.inf", "must be finite"},
      {p + "N=0", "has no particles"},
      {p + "N=[1, 2]", "{min: ..., max: ...}"},
      {p + "N={min: 1}", "lacks the key 'max'"},
      {p + "N={min: 1, max: 2, start: 3}", "start 3 outside"},
      {p + "N={from: X}", "cycle, X.N -> X.N"},
      {p + "N={from: Y}", "unknown collision 'Y'"},
      {p + "N={scale: y_c, slope: 1}", "write y_b"},
      {p + "D_dt=null", "needs the parameter 'D_dt'"},
      {p + "D_dt=3 GeV", "must be a number"},
      {p + "qg_N=5", "needs the parameter 'qg_D_dt'"},
      {p + "b@protn=5", "did you mean 'proton'?"},
      {p + "Dperp_dt={min: 0, max: .inf}", "must be finite"},
      {"collisions.X.sqrt_s=1", "above 1.8766"},
      {"collisions.X.name=../x", "no '/'"},
      {"collisions.Z.A=1", "has no entry 'Z'"},
      {"collisions=[]", "is empty"},
      {"solver.M=100000", "at most 400"},
      {"fit.starts=1e12", "at most 10000000"},
      {"fit.starts", "KEY=VALUE"},
      {"fit=5", "'key: value' pairs"},
      {"uncertainty.profile=[alfa]", "no free parameter"},
      {"output.pT=[4, 1]", "lower edge first"},
      {"model.species=[{name: p, mass: 1}, {name: p, mass: 2}]", "repeated"}};
  for (const auto& [assignment, cause] : cases) {
    EXPECT_THAT((TextJob{published_point, {assignment}}.faults()), HasSubstr(cause)) << assignment;
  }
}

TEST(ConfigParser, WarnsOfATopLevelParameterThatNoCollisionTakes) {
  TextJob job{published_point, {"parameters.alpha=0", "parameters.c=4"}};
  job.load();
  EXPECT_THAT(job.warnings, testing::MatchesRegex("--set parameters.alpha: [^\n]* no effect[^\n]*\n"));
}

TEST(ConfigParser, WarnsOfMevWithoutItsUnit) {
  const auto warnings = [](const char* assignment) {
    TextJob job{published_point, {assignment}};
    job.load();
    return job.warnings;
  };
  EXPECT_THAT(warnings("collisions.X.parameters.T_hat=486"), HasSubstr("if you mean 486 MeV"));
  EXPECT_THAT(warnings("collisions.X.parameters.T={min: 100, max: 900}"), HasSubstr("if you mean 900 MeV"));
  EXPECT_THAT(warnings("model.species=[{name: pion, mass: 139.6}]"), HasSubstr("if you mean 139.6 MeV"));
  EXPECT_EQ(warnings("collisions.X.parameters.T_hat=486 MeV"), "");
}

TEST(ConfigParser, WarnsOfASpeciesValueThatATiePassesOver) {
  TextJob job{R"(parameters: {D_dt: 1, T_hat: 0.5, b: 9, cd: 0.3}
collisions:
  - {name: P, sqrt_s: 200, A: 1, parameters: {N: 1, N@pion: 2, N@kaon: 3}}
  - {name: Q, sqrt_s: 200, A: 1, parameters: {N: {from: P}, N@kaon: {from: P}}}
)"};
  job.load();
  EXPECT_THAT(job.warnings, testing::MatchesRegex("c.yaml:4: [^\n]* N@pion is not carried over[^\n]*\n"));
}

TEST(ConfigParser, RefusesASpeciesThatTheBeamsCannotMake) {
  EXPECT_THAT((TextJob{published_point, {"collisions.X.sqrt_s=2"}}.faults()),
              testing::HasSubstr("too low for species 'proton'"));
}

TEST(ConfigParser, SuggestsAParameterThatIsSpeltAsItSounds) {
  EXPECT_THAT((TextJob{published_point, {"parameters.alfa=0"}}.faults()),
              testing::HasSubstr("did you mean 'alpha'"));
}

TEST(ConfigParser, FindsACycleThroughADefault) {
  TextJob job{R"(parameters: {N: 1, D_dt: 1}
collisions:
  - {name: P, sqrt_s: 200, A: 1, parameters: {T_hat: {from: Q}, b: {from: Q}}}
  - {name: Q, sqrt_s: 200, A: 1, parameters: {T_hat: {from: P}, T: {from: P}}}
)"};
  EXPECT_THAT(job.faults(),
              AllOf(HasSubstr("cycle, P.T_hat -> Q.T_hat -> P.T_hat"),
                    HasSubstr("c.yaml:3: b is tied to collision 'Q', which gives it no value")));
}

TEST(ConfigParser, AnOverrideOfOneAliasLeavesTheOthers) {
  const Job job = TextJob{R"(collisions:
  - &first {name: P, sqrt_s: 200, A: 1, parameters: {N: 1, D_dt: 1, T: 0.2}}
  - {<<: *first, name: P.2}
)",
                          {"collisions.P.2.parameters.N=7"}}
                      .load();
  EXPECT_EQ(std::get<Fixed>(spec_named(job, "N", 0).rule).value, 1);
  EXPECT_EQ(std::get<Fixed>(spec_named(job, "N", 1).rule).value, 7);
}

TEST(ConfigParser, WarnsOfLikelySlips) {
  TextJob job{published_point, {"solver.M=30", "collisions.X.sqrt_s=2.76"}};
  job.load();
  EXPECT_THAT(job.warnings, AllOf(HasSubstr("'M' has no effect"), HasSubstr("if you mean 2.76 TeV")));
}

TEST(ConfigParser, MutatedConfigsAreReadOrRefusedWithAPlace) {
  std::mt19937 random(7);
  const std::string marks = "{}[]:,-&*@ \n\"0a.";
  for (int trial = 0; trial < 1000; ++trial) {
    std::string text = every_rule;
    for (int edit = 0; edit <= trial % 3; ++edit) {
      text.replace(random() % text.size(), random() % 4, random() % 2, marks[random() % marks.size()]);
    }
    EXPECT_THAT(TextJob{text}.faults(), testing::AnyOf("", testing::StartsWith("c.yaml:"))) << text;
  }
}

TEST(ReadyConfigs, AreAllValid) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(RAPIDIFF_SOURCE_DIR "/configs")) {
    if (entry.path().extension() != ".yaml") continue;
    EXPECT_THAT(check(load_job(read_inputs(entry.path()))), HasSubstr("tasks")) << entry.path();
    ++count;
  }
  EXPECT_GE(count, 6);
}

TEST(ReadyConfigs, ThePapersHasItsBins) {
  EXPECT_THAT(check(load_job(read_inputs(RAPIDIFF_SOURCE_DIR "/configs/paper.yaml"))),
              AllOf(HasSubstr("PbPb2760: 64 starts, 6 free parameters, 199 bins"),
                    HasSubstr("PbPb5020: 64 starts, 5 free parameters, 71 bins")));
}

TEST(ConfigManual, ListsTheKeysOfTheParser) {
  const char* path = RAPIDIFF_SOURCE_DIR "/docs/config.md";
  const std::string manual = data::read_file(path);
  const std::string expected = manual.substr(0, manual.find("### Model parameters")) + config_reference();
  if (std::getenv("RAPIDIFF_UPDATE_DOCS") != nullptr) std::ofstream(path) << expected;
  EXPECT_TRUE(data::read_file(path) == expected)
      << "docs/config.md is stale; rewrite it with RAPIDIFF_UPDATE_DOCS=1 ctest -R ConfigManual";
}

}  // namespace
}  // namespace rapidiff::job
