#include <archive.h>
#include <archive_entry.h>
#include <unistd.h>

#include <fstream>

#include "rapidiff/data/covariance.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

namespace fs = std::filesystem;
using Files = std::vector<std::pair<std::string, std::string>>;

const fs::path submission = RAPIDIFF_SOURCE_DIR "/tests/data/records/submission";

/// Content that starts with "->" makes a link.
std::string packed(const Files& files, int (*set_format)(archive*) = archive_write_set_format_ustar) {
  std::string bytes(32 << 20, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  set_format(writer);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &size);
  for (const auto& [path, content] : files) {
    const bool is_link = content.starts_with("->");
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_mode(entry, (is_link ? AE_IFLNK : AE_IFREG) | 0644);
    is_link ? archive_entry_set_symlink(entry, &content[2]) : archive_entry_set_size(entry, content.size());
    archive_write_header(writer, entry);
    if (!is_link) archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, size);
}

Files download() {
  Files files = {{"v1/figure.png", "\x89PNG"}, {"v1/._a.yaml", "\x01"}, {"v1/unlisted.yaml", "a: 1"}};
  for (const std::string name : {"a.yaml", "b.yaml", "submission.yaml"})
    files.emplace_back("v1/" + name, read_file(submission / name));
  return files;
}

TEST(Records, HaveTheTablesOfTheirIndexUnderItsNames) {
  for (const std::string& bytes :
       {gzipped(packed(download())), packed(download(), archive_write_set_format_zip),
        read_file_or_folder(submission)}) {
    const auto tables = read_tables(bytes, "f");
    ASSERT_EQ(tables.size(), 3);
    EXPECT_THAT(describe(tables[0]),
                testing::AllOf(HasSubstr("1  Figure 2a, left"), HasSubstr("Charged particles against")));
    EXPECT_THAT(tables[0].claims.sqrt_s, ElementsAre(2760));
    EXPECT_EQ(tables[1].claims.invariant, true);
    for (const char* choice : {"1", "Figure 2a, left", "b.yaml", "Figure 2a, left, DN/DETARAP"})
      EXPECT_EQ(rows_in(bytes, {choice, {}}), fixture_rows) << choice;
    EXPECT_EQ(rows_in(bytes, {"Table 1, pi-", {}}), "0.5,1,41,3\n");
    EXPECT_THAT(refusal(bytes, {"Table 1", {}}), HasSubstr("f: 2 tables match"));
  }
}

TEST(Records, WithoutAnIndexAreInTheOrderOfTheirFileNames) {
  const std::string bytes = packed({{"Table10.csv", "x1,x2,value\n1,1,4\n"},
                                    {"Table2.csv", fixture("hepdata.csv")},
                                    {"all.yoda.gz", gzipped(fixture("scatter.yoda"))}});
  EXPECT_EQ(rows_in(bytes, {"1", {}}), fixture_rows);
  EXPECT_EQ(rows_in(bytes, {"d01-x01-y01", {}}), fixture_rows);
  EXPECT_THAT(read_covariance(bytes, "f", "3").values, ElementsAre(4));
}

TEST(Records, AFileThatCannotBeReadSparesTheOthers) {
  const Files faults = {{"->a.yaml", "f/v1/b.yaml: this is a link"},
                        {packed(download()), "inside an archive"},
                        {"\x01\x02", "not a text file"},
                        {"dependent_variables: [", "not valid YAML"}};
  for (const auto& [content, cause] : faults) {
    Files files = download();
    files[4].second = content;
    EXPECT_THAT(refusal(packed(files), {"Figure 2a, left", {}}), HasSubstr(cause));
    EXPECT_EQ(rows_in(packed(files), {"3", {}}), "0.5,1,41,3\n");
  }
  Files files = download();
  files.erase(files.begin() + 4);
  EXPECT_THAT(refusal(packed(files), {"1", {}}), HasSubstr("the record lacks it"));
  files.back().second = replaced(files.back().second, "[2760]", "[2760");
  EXPECT_EQ(rows_in(packed(files), {"3", {}}), "0.5,1,41,3\n");
}

TEST(Records, DamageAndExcessAreRefused) {
  const std::string zip = packed(download(), archive_write_set_format_zip);
  EXPECT_THAT(refusal(zip.substr(0, 500)), HasSubstr("damaged"));
  EXPECT_THAT(refusal(replaced(packed({{"a.csv", "eta,value\n1,7\n"}}), "a.csv", "b.csv")),
              HasSubstr("damaged"));
  EXPECT_THAT(refusal(packed({{"a.csv", "eta,value\n1,7\n"}}).substr(0, 1024)), HasSubstr("truncated"));
  EXPECT_THAT(refusal(packed({{"sheet.xml", "<a/>"}})), HasSubstr("spreadsheet"));
  EXPECT_THAT(refusal(packed(Files(65, {"a.csv", std::string(1 << 20, ' ')}), archive_write_set_format_zip)),
              HasSubstr("64 MiB once unzipped"));
  EXPECT_THAT(refusal(packed(Files(65, {"a.csv.gz", gzipped("#" + std::string(1 << 20, ' '))}))),
              HasSubstr("64 MiB once unzipped"));
  EXPECT_THAT(refusal(packed(Files(limits::record_entries + 1, {"a.png", ""}))),
              HasSubstr("limit of 30000 files"));
}

TEST(Records, AFoldersBytesDependOnItsTablesAlone) {
  const fs::path copy = fs::path(testing::TempDir()) / ("rapidiff-record-" + std::to_string(getpid()));
  fs::copy(submission, copy);
  std::ofstream(copy / "run.h5") << "other";
  fs::permissions(copy / "a.yaml", fs::perms::owner_all);
  EXPECT_EQ(read_file_or_folder(copy), read_file_or_folder(submission));
  fs::remove_all(copy);
}

}  // namespace
}  // namespace rapidiff::data
