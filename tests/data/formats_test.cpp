#include "tables.hpp"

namespace rapidiff::data {
namespace {

const std::vector<std::string> two_table_fixtures = {"hepdata.csv",  "hepdata_old_style.csv", "hepdata.yaml",
                                                     "hepdata.json", "old_hepdata.txt",       "scatter.yoda",
                                                     "estimate.yoda"};

TEST(Formats, AllGiveTheSameTwoTablesWithTheirSourcesApart) {
  for (const std::string& name : two_table_fixtures) {
    SCOPED_TRACE(name);
    const std::string text = fixture(name);
    EXPECT_EQ(rows_in(text, {"1", {}}), fixture_rows);
    EXPECT_THAT(table_in(text, {"1", {}}).sources, ElementsAre("stat", "sys"));
    EXPECT_EQ(table_in(text, {"1", {}}).dropped_rows, 0);
    EXPECT_EQ(rows_in(text, {"5-10", {}}), "0,1,80,4\n1,2.5,60,3\n");
    EXPECT_THAT(table_in(text, {"2", {}}).notes,
                ElementsAre(HasSubstr("dropped 1 row with a missing value")));
  }
}

TEST(Formats, RowsKnowTheirLine) {
  EXPECT_EQ(table_in(fixture("own.csv")).rows[1].line, 4);
  EXPECT_EQ(table_in(fixture("hepdata.csv"), {"1", {}}).rows[1].line, 12);
  EXPECT_EQ(table_in(fixture("hepdata.yaml"), {"1", {}}).rows[1].line, 17);
  EXPECT_EQ(table_in(fixture("hepdata.json"), {"1", {}}).rows[1].line, 16);
  EXPECT_EQ(table_in(fixture("estimate.yoda"), {"1", {}}).rows[1].line, 10);
}

TEST(Formats, GzipIsReadInOneOrSeveralMembers) {
  const std::string text = fixture("scatter.yoda");
  EXPECT_EQ(rows_in(gzipped(text), {"1", {}}), fixture_rows);
  EXPECT_EQ(rows_in(gzipped(text.substr(0, 99)) + gzipped(text.substr(99)), {"1", {}}), fixture_rows);
  EXPECT_THAT(refusal(gzipped(text).substr(0, 80)), HasSubstr("truncated"));
}

TEST(Formats, TruncatedFilesAreRefused) {
  const auto cut = [](const std::string& name, const std::string& at) {
    return refusal(fixture(name).substr(0, fixture(name).find(at)), {"1", {}});
  };
  EXPECT_THAT(cut("scatter.yoda", "1.6"), HasSubstr("f:1: this YODA object has no END"));
  EXPECT_THAT(cut("hepdata.csv", ",5.0,-5.0"), HasSubstr("f:13: this row has 4 columns"));
  EXPECT_THAT(cut("hepdata.yaml", "  - value: 96"), HasSubstr("2 values for 3 bins"));
  EXPECT_THAT(cut("hepdata.json", "96.25"), HasSubstr("not valid YAML or JSON"));
  EXPECT_THAT(refusal(replaced(fixture("estimate.yoda"), "7\t-1\t1\t---\t---\n", ""), {"1", {}}),
              HasSubstr("call for 5 rows"));
}

TEST(Formats, WhatIsNoTableIsNamed) {
  EXPECT_EQ(refusal(""), "f: the file is empty");
  EXPECT_THAT(refusal("<!DOCTYPE html>\n<html>"), HasSubstr("web page"));
  EXPECT_THAT(refusal("PK\x03\x04..."), HasSubstr("zip archive"));
  EXPECT_THAT(refusal("\x01\x02\x03 binary"), HasSubstr("not a text file"));
  EXPECT_THAT(refusal("---\ndata_file: a.yaml\nname: Table 1\n"), HasSubstr("index of a HEPData record"));
}

TEST(Hepdata, TwoIndependentVariablesArePrintedRapidityFirst) {
  const std::string csv =
      "#: name: T\nPT [GEV],PT [GEV] LOW,PT [GEV] HIGH,YRAP,N,stat +,stat -\n1.5,1,2,0.5,7,1,-1\n";
  const std::string yaml =
      "independent_variables:\n- {header: {name: PT, units: GEV}, values: [{low: 1, high: 2}]}\n"
      "- {header: {name: YRAP}, values: [{value: 0.5}]}\n"
      "dependent_variables:\n- {header: {name: N}, values: [{value: 7, errors: [{symerror: 1}]}]}\n";
  for (const std::string& text : {csv, yaml}) {
    EXPECT_EQ(to_csv(table_in(text)), "y_lo,y_hi,pT_lo,pT_hi,value,error\n0.5,0.5,1,2,7,1\n");
  }
}

TEST(Hepdata, BlocksWithoutQualifiersAreTablesToo) {
  EXPECT_EQ(rows_in("#: name: T\nETA,A,e +,e -\n1,7,1,-1\n\nETA,B,e +,e -\n1,8,2,-2\n", {"B", {}}),
            "1,1,8,2\n");
}

TEST(Hepdata, OtherAxesKeepTheirNameAndMayHoldRangesOrText) {
  const Table table = table_in("#: name: T\nCENTRALITY [PCT],V2,e +,e -\n0-5%,7,1,-1\nmin. bias,8,1,-1\n");
  EXPECT_EQ(to_csv(table), "CENTRALITY_lo,CENTRALITY_hi,value,error\n0,5,7,1\n2,2,8,1\n");
  EXPECT_THAT(table.notes, ElementsAre(HasSubstr("holds text")));
}

TEST(Hepdata, AnErrorColumnWithoutItsPartnerIsNotTakenForAnAxis) {
  EXPECT_THAT(refusal("#: name: T\nETA,N,stat +,,sys +,sys -\n1,7,1,-1,2,-2\n"),
              HasSubstr("f:2: the column 'stat +'"));
}

TEST(Hepdata, ABadCellSpoilsOnlyItsOwnTable) {
  const std::string text = replaced(fixture("hepdata.yaml"), "value: 80", "value: eighty");
  EXPECT_EQ(rows_in(text, {"1", {}}), fixture_rows);
  EXPECT_EQ(refusal(text, {"2", {}}), "f:31: the value 'eighty' is not a finite number");
}

TEST(Yoda, Scatter3DHasTwoAxes) {
  const std::string text =
      "BEGIN YODA_SCATTER3D_V2 /a\n---\n0.5 0.5 0.5 0.2 0.1 0.1 7 1 3\nEND YODA_SCATTER3D_V2\n";
  EXPECT_EQ(to_csv(table_in(text)), "x1_lo,x1_hi,x2_lo,x2_hi,value,error\n0,1,0.1,0.3,7,2\n");
  EXPECT_EQ(to_csv(table_in(text, {"", {"pT", "eta"}})),
            "eta_lo,eta_hi,pT_lo,pT_hi,value,error\n0.1,0.3,0,1,7,2\n");
}

TEST(Yoda, Estimate2DRunsFastestAlongItsFirstAxisAndSkipsFlowsAndMasks) {
  std::string text =
      "BEGIN YODA_ESTIMATE2D_V3 /a\n---\nEdges(A1): [0, 1, 2]\nEdges(A2): [5, 6, 7]\nMaskedBins: "
      "[10]\nErrorLabels: [\"e\"]\n";
  for (int index = 0; index < 16; ++index) text += std::to_string(index) + " -1 1\n";
  EXPECT_EQ(rows_in(text + "END YODA_ESTIMATE2D_V3\n"), "0,1,5,6,5,1\n1,2,5,6,6,1\n0,1,6,7,9,1\n");
}

TEST(Yoda, ADiscreteAxisGivesPoints) {
  EXPECT_EQ(rows_in("BEGIN YODA_BINNEDESTIMATE<S>_V3 /a\n---\nEdges(A1): [\"0.5\", \"1.0 - "
                    "2.0\"]\nErrorLabels: [\"\"]\n"
                    "nan --- ---\n7 -1 1\n8 -2 2\nEND YODA_BINNEDESTIMATE<S>_V3\n"),
            "0.5,0.5,7,1\n1,2,8,2\n");
}

TEST(Yoda, ABreakdownThatMissesTheTotalIsNotUsed) {
  const Table table = table_in(replaced(fixture("scatter.yoda"), "120.5\t5\t5", "241\t10\t10"), {"1", {}});
  EXPECT_EQ(total_error(table.rows[0].errors), 10);
  EXPECT_THAT(table.notes, ElementsAre(HasSubstr("breakdown")));
}

TEST(Yoda, TheNamelessEntryOfABreakdownIsItsTotal) {
  const Table table =
      table_in(replaced(fixture("scatter.yoda"), "{0: {stat", R"({0: {"": {up: 5, dn: 5}, stat)"), {"1", {}});
  EXPECT_THAT(table.sources, ElementsAre("stat", "sys"));
  EXPECT_EQ(total_error(table.rows[0].errors), 5);
  EXPECT_TRUE(table.notes.empty());
}

TEST(Yoda, AHistogramIsCountedButRefused) {
  const std::string text =
      "BEGIN YODA_HISTO1D_V2 /h\n---\nTotal Total 1 1 1 1 1\nEND YODA_HISTO1D_V2\n" + fixture("scatter.yoda");
  EXPECT_THAT(refusal(text, {"1", {}}), HasSubstr("only scatters and estimates"));
  EXPECT_EQ(rows_in(text, {"2", {}}), fixture_rows);
}

TEST(Selection, NoChoiceAmongSeveralListsThem) {
  EXPECT_THAT(refusal(fixture("hepdata.csv")),
              testing::AllOf(HasSubstr("has 2 tables"), HasSubstr("CENTRALITY = 0.0-5.0"),
                             HasSubstr("CENTRALITY = 5.0-10.0")));
}

TEST(Selection, ByNumberPathOrQualifier) {
  for (const char* choice : {"2", "5-10", "5 - 10 %", "cent=5-10", "2760, 5-10"}) {
    EXPECT_EQ(table_in(fixture("hepdata.json"), {choice, {}}).number, 2) << choice;
  }
  for (const char* choice : {"d01-x01-y02", "/INVENTED/d01-x01-y02", "/REF/INVENTED/d01-x01-y02"}) {
    EXPECT_EQ(table_in(fixture("scatter.yoda"), {choice, {}}).number, 2) << choice;
  }
}

TEST(Selection, ANearMissOrATieIsRefused) {
  for (const char* choice : {"0", "3", "5", "0-50", "10-5", "y02"}) {
    EXPECT_THAT(refusal(fixture("hepdata.json"), {choice, {}}), HasSubstr("no table matches")) << choice;
  }
  EXPECT_THAT(refusal(fixture("hepdata.json"), {"2760", {}}), HasSubstr("2 tables match"));
}

}  // namespace
}  // namespace rapidiff::data
