#include <yaml-cpp/yaml.h>

#include "rapidiff/data/yaml.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

TEST(Limits, HoldForTheSizeAfterUnzipping) {
  EXPECT_THAT(refusal(repeated(gzipped(std::string(1 << 20, ' ')), 65)),
              HasSubstr("limit of 64 MiB once unzipped"));
}

TEST(Limits, HoldForFilesWithAndWithoutASize) {
  EXPECT_THAT(refusal_of([] { return read_file(RAPIDIFF_SOURCE_DIR "/LICENSE", 10); }),
              HasSubstr("larger than the limit"));
  EXPECT_THAT(refusal_of([] { return read_file("/dev/zero", 1 << 20); }), HasSubstr("limit of 1 MiB"));
  EXPECT_THAT(refusal_of([] { return read_file(RAPIDIFF_SOURCE_DIR); }), HasSubstr("Is a directory"));
}

TEST(Limits, HoldForRowsTablesAndColumns) {
  EXPECT_THAT(refusal("eta,value\n" + repeated("1,-\n", limits::rows + 1)),
              HasSubstr("f:1000002: past the limit of 1000000 rows"));
  EXPECT_THAT(refusal("eta,value\n" + repeated("1,2\n&\n", limits::tables + 1)),
              HasSubstr("limit of 10000 tables"));
  EXPECT_THAT(refusal("#: name: T\nX,N" + repeated(",e +,e -", limits::columns) + "\n1,2\n"),
              HasSubstr("limit of 10000 columns"));
  EXPECT_THAT(refusal("eta,value\n1" + repeated(",1", limits::columns) + "\n"),
              HasSubstr("limit of 10000 columns"));
}

TEST(Limits, HoldForYamlNestingAndAliasesInDataAndConfigs) {
  std::string laughs = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n";
  std::string chain = "a0: &a0 []\n";
  for (int i = 1; i < 70; ++i) {
    const std::string anchor = replaced("aN: &aN [", "N", std::to_string(i));
    const std::string alias = replaced("*aN,", "N", std::to_string(i - 1));
    laughs += anchor + repeated(alias, 9) + "]\n";
    chain += anchor + alias + "]\n";
  }
  const std::pair<std::string, const char*> cases[] = {
      {"a: " + repeated("[", 100'000), "64 levels of nesting"},
      {chain, "64 levels of nesting"},
      {laughs, "nodes that aliases stand for"},
      {"a: &a [*a]\n", "no complete anchor"}};
  for (const auto& test : cases) {
    EXPECT_THAT(refusal("dependent_variables: []\n" + test.first), HasSubstr(test.second));
    EXPECT_THAT(refusal_of([&] { return load_yaml(test.first, "f"); }), HasSubstr(test.second));
  }
}

TEST(Sha256, GivesTheStandardsFirstExample) {
  EXPECT_EQ(sha256("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

}  // namespace
}  // namespace rapidiff::data
