#include "rapidiff/archive/archive.hpp"

#include "archive/scratch.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"

namespace rapidiff::archive {
namespace {

using Archive = InScratch;

job::Results one_of_each_kind() {
  job::Results results;
  const job::Attributes attributes = {{"number", 0.1},
                                      {"integer", std::int64_t{-3}},
                                      {"text", "π⁺"},
                                      {"texts", std::vector<std::string>{"a", ""}},
                                      {"none", std::vector<std::string>{}}};
  results.groups["/Pb Pb/√s"] = attributes;
  results.groups["/a=b\n100%20"] = {{"c = d%", 1.0}};
  results.datasets["/a/matrix"] = {std::vector<double>{1, 2, 3, 4, 5, 1e-310}, {2, 3}, attributes};
  results.datasets["/a/no_rows"] = {std::vector<double>{}, {0, 4}, {}};
  results.datasets["/scalar"] = {std::vector<std::int64_t>{std::int64_t{1} << 60}, {}, {}};
  results.datasets["/texts"] = {std::vector<std::string>{"one\ntwo", ""}, {2}, {}};
  results.datasets["/bytes"] = {std::vector<std::uint8_t>{0, 255, 0}, {3}, {}};
  return results;
}

TEST_F(Archive, EveryKindOfValueComesBackAsItWas) {
  const job::Results written = one_of_each_kind();
  write_archive(output, written);
  job::Results read = read_archive(output);
  read.groups.erase("/");
  EXPECT_TRUE(read.groups == written.groups);
  ASSERT_EQ(read.datasets.size(), written.datasets.size());
  for (const auto& [path, dataset] : written.datasets) {
    const job::Dataset& back = read.datasets.at(path);
    EXPECT_TRUE(back.values == dataset.values && back.shape == dataset.shape &&
                back.attributes == dataset.attributes)
        << path;
  }
}

TEST_F(Archive, EqualResultsGiveEqualBytes) {
  job::Results results = one_of_each_kind();
  results.datasets["/x"] = {std::vector<double>{1, 2}, {2}, {}};
  results.datasets["/f"] = {std::vector<double>{3, 4}, {2}, {{"axes", std::vector<std::string>{"x"}}}};
  write_archive(output, results);
  write_archive(folder / "again.h5", results);
  EXPECT_TRUE(data::read_file(output) == data::read_file(folder / "again.h5"));
  EXPECT_THAT(verify_archive(output).lost_scales, testing::IsEmpty());
}

TEST_F(Archive, CutOffAnywhereItIsBadInput) {
  write_archive(output, one_of_each_kind());
  const std::string bytes = data::read_file(output);
  for (std::size_t length = 0; length < bytes.size(); length += 1 + length / 16) {
    write_file(output, bytes.substr(0, length));
    EXPECT_THROW((void)read_archive(output), data::InputError) << length;
  }
}

}  // namespace
}  // namespace rapidiff::archive
