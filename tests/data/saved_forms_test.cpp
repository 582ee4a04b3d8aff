#include <yaml-cpp/yaml.h>

#include <functional>
#include <map>

#include "rapidiff/data/text.hpp"
#include "rapidiff/data/yaml.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

using Change = std::function<std::string(std::string)>;

std::string in_utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

std::string in_upper_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::toupper(c));
  return text;
}

const std::map<std::string, Change> saved_forms = {
    {"byte-order mark", [](auto t) { return "\xEF\xBB\xBF" + t; }},
    {"UTF-16 LE", [](auto t) { return "\xFF\xFE" + in_utf16(t, false); }},
    {"UTF-16 BE", [](auto t) { return "\xFE\xFF" + in_utf16(t, true); }},
    {"UTF-16 without a mark", [](auto t) { return in_utf16(t, false); }},
    {"Windows-1252",
     [](auto t) {
       return replaced(replaced(t, "nvented", "nvent\xE9 \xB1 \x96"), "-1",
                       "\x96"
                       "1");
     }},
    {"CRLF", [](auto t) { return replaced(t, "\n", "\r\n"); }},
    {"CR", [](auto t) { return replaced(t, "\n", "\r"); }},
    {"Unicode minus", [](auto t) { return replaced(replaced(t, "-1", "−1"), "-0", "−0"); }},
    {"Fortran exponent", [](auto t) { return replaced(t, "120.5", "1.205D+02"); }},
    {"empty rows", [](auto t) { return "\n" + replaced(t, "\n", "\n\n"); }},
    {"trailing spaces", [](auto t) { return replaced(t, "\n", "  \n"); }},
    {"no last line end", [](auto t) { return t.substr(0, t.size() - 1); }},
    {"Markdown fence", [](auto t) { return (t[0] == '{' ? "```json\n" : "```\n") + t + "```\n"; }},
    {"Ctrl-Z", [](auto t) { return t + "\x1A"; }},
};

TEST(SavedForms, GiveTheSameResultInEveryFormat) {
  for (const auto& entry : std::filesystem::directory_iterator(RAPIDIFF_SOURCE_DIR "/tests/data/fixtures")) {
    for (const auto& [name, change] : saved_forms) {
      SCOPED_TRACE(entry.path().string() + " with " + name);
      EXPECT_EQ(rows_in(change(read_file(entry.path())), {"1", {}}), fixture_rows);
    }
  }
}

const std::map<std::string, Change> spreadsheet_forms = {
    {"tabs", [](auto t) { return replaced(t, ",", "\t"); }},
    {"semicolons and decimal commas", [](auto t) { return replaced(replaced(t, ",", ";"), ".", ","); }},
    {"tabs and decimal commas", [](auto t) { return replaced(replaced(t, ",", "\t"), ".", ","); }},
    {"upper case", in_upper_case},
    {"spaces", [](auto t) { return replaced(t, ",", " , "); }},
    {"padded rows", [](auto t) { return replaced(t, "\n", ",,\n,,,,\n"); }},
    {"title", [](auto t) { return "Pb-Pb at 2760 GeV, run 2\n\n" + t; }},
    {"title below the comments",
     [](auto t) {
       return replaced(replaced(t, "\neta_lo", "\nMy table\neta_lo"), "\n$\\eta$,", "\nMy table\n$\\eta$,");
     }},
    {"end mark", [](auto t) { return t + "&\n"; }},
};

TEST(SavedForms, SpreadsheetsGiveTheSameResult) {
  for (const char* file : {"own.csv", "hepdata.csv"}) {
    for (const auto& [name, change] : spreadsheet_forms) {
      SCOPED_TRACE(file + (" with " + name));
      const std::string text = change(fixture(file));
      EXPECT_EQ(to_csv(table_in(text, {"1", {}})), "eta_lo,eta_hi,value,error\n" + fixture_rows);
      EXPECT_THAT(table_in(text, {"1", {}}).sources, ElementsAre("stat", "sys"));
    }
  }
}

TEST(SavedForms, AThousandsSeparatorIsNeverTakenForADecimalMark) {
  EXPECT_THAT(refusal("eta value error\n1 1,234 5\n"), HasSubstr("f:2: '1,234' is ambiguous"));
  EXPECT_THAT(refusal("eta value error\n0.5 1,234 5\n"), HasSubstr("'1,234' is ambiguous"));
  EXPECT_THAT(refusal("eta;value;error\n0,5;1.234;5\n"), HasSubstr("'1.234' is ambiguous"));
  EXPECT_THAT(refusal("eta;value;error\n0,5;1.234,5;5\n"), HasSubstr("thousands separators"));
  EXPECT_THAT(refusal("eta,value,error\n0,5,7,5,1\n"), HasSubstr("decimal marks"));
  EXPECT_THAT(refusal("eta;value;error\n1;1.234;5\n"), HasSubstr("'1.234' is ambiguous"));
  EXPECT_EQ(rows_in("eta;value;error\n0.5;1.234;5\n"), "0.5,0.5,1.234,5\n");
  EXPECT_EQ(rows_in("eta;value;error\n1;1,234;5\n"), "1,1,1.234,5\n");
  EXPECT_EQ(rows_in("eta value error\n0,5 1,234 5\n"), "0.5,0.5,1.234,5\n");
  EXPECT_THAT(refusal(replaced(fixture("hepdata.yaml"), "symerror: 0.6", "symerror: 0,6")),
              HasSubstr("f:19: the comma before '6'"));
}

TEST(Numbers, AreWholeAndFinite) {
  EXPECT_EQ(parse_number(" +1.5d-1 "), 0.15);
  EXPECT_EQ(parse_number("1,5", true), 1.5);
  for (const char* text : {"", "1,5", "1 2", "0x10", "1e999", "nan", "inf", "+-1", "1.5f"})
    EXPECT_FALSE(parse_number(text)) << text;
  EXPECT_EQ(parse_energy("2.76 TeV"), 2760);
  EXPECT_EQ(parse_energy("486MeV/c^2"), 0.486);
  EXPECT_FALSE(parse_energy("3 fm"));
}

TEST(Text, KeepsLettersAndTheDashesInsideNames) {
  EXPECT_EQ(decode_text("caf\xE9 \x80 η Pb–Pb.csv –1e–3", "f"), "café € η Pb–Pb.csv -1e-3");
  EXPECT_EQ(decode_text(std::string("\xFF\xFE\x35\xD8\x02\xDF", 6), "f"), "𝜂");
}

TEST(Yaml, TabsIndentWhereEveryWidthReadsAlike) {
  EXPECT_EQ(load_yaml("a:\n\tb:\n\t\t- c: 1\n\t\t  d: 2\n", "f")["a"]["b"][0]["d"].as<int>(), 2);
  EXPECT_THAT(refusal_of([] { return load_yaml("a:\n    b:\n\tc: 1\n", "f"); }),
              HasSubstr("f:3: tabs and spaces are mixed"));
}

TEST(Yaml, FaultsHaveTheirLine) {
  EXPECT_THAT(refusal_of([] { return load_yaml("a: 1\nb: c: d\n", "f"); }), HasSubstr("f:2: not valid YAML"));
  EXPECT_THAT(refusal_of([] { return load_yaml("a: 1\n---\nb: 2\n", "f"); }),
              HasSubstr("f:3: a second YAML document"));
  EXPECT_EQ(load_yaml("a: 1\n---\n", "f")["a"].as<int>(), 1);
}

}  // namespace
}  // namespace rapidiff::data
