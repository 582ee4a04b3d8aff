#include "rapidiff/data/covariance.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

const ReadOptions three_columns = {"", {"eta", "value", "error"}};

TEST(PrintedTables, AreReadAsProgramsAndPapersWriteThem) {
  for (const char* text :
       {"eta,dN/deta\n1,70+/-5\n", "eta value\n1 70(5)\n", "eta value\n1 0.700(50)e2\n",
        "eta,value\n1,(7.0+/-0.5)e+01\n", "eta;value ± error\n1;70,0 ± 5\n", "eta value error\n1 70 +- 5\n",
        "eta value error\n1 70±5\n", "eta value\n1 70 ± 3 (stat) ± 4 (sys)\n",
        "\\begin{tabular}{cc}\ny & value \\\\ % head\n1 & $70^{+6}_{-4}$ \\\\\n\\end{tabular}\n",
        "$\\eta$ & yield & error \\\\\n\\midrule\n1 & $7\\times 10^{1}$ & 5 \\\\\n",
        "x[0]=1, y[0]=70, exl[0]=0, exh[0]=0, eyl[0]=4, eyh[0]=6\n",
        "   eta  value  error\n0    1     70      5\n", "\"eta\" \"value\" \"error\"\n\"1\" 1 70 5\n"}) {
    EXPECT_EQ(rows_in(text), "1,1,70,5\n") << text;
  }
  EXPECT_EQ(rows_in("pT & yield \\\\\n0.5--1 & $70 \\pm 5$ \\\\\n"), "0.5,1,70,5\n");
  EXPECT_EQ(rows_in("pT value error\n0.5-100 0.25-101 0.5-102\n"), "0.5,100,2.5e-102,5e-103\n");
  EXPECT_EQ(rows_in("   eta  value  stat error\n0    1     70           5\n"), "1,1,70,5\n");
  EXPECT_EQ(rows_in("     eta value error\n1 70 5\n"), "1,1,70,5\n");
  EXPECT_EQ(rows_in("X[0]=1; Y[0]=70\nx[1]=2; y[1]=60\n"), "1,1,70,0\n2,2,60,0\n");
  EXPECT_EQ(rows_in("0,1,2\n1,70,5\n", three_columns), "1,1,70,5\n");
  EXPECT_EQ(rows_in("eta,value,error\n0,1,2\n", three_columns), "0,0,1,2\n");
}

TEST(PrintedTables, ThatHaveLostFiguresAreRefused) {
  EXPECT_THAT(refusal("a =\n\n  1.0e+03 *\n\n  0.0010  0.0700  0.0050\n", three_columns),
              HasSubstr("f:3: '1.0e+03 *' is a factor"));
  EXPECT_THAT(refusal("    eta  value\n0     1     70\n..  ...    ...\n99    2     60\n"), HasSubstr("f:3:"));
  EXPECT_THAT(refusal("eta value error\n1 70 3 4\n"), HasSubstr("4 columns"));
  EXPECT_THAT(refusal("*dataset:\n*data: x : y\n0 TO 1; 7 +- 1;\n"),
              testing::AllOf(HasSubstr(".oldhepdata"), HasSubstr("YAML")));
}

TEST(PrintedTables, LimitsAndPlaceholdersAreNoMeasurements) {
  for (const char* row : {"2 <9 -", "2 < 9", "2 ≥9 0", "2 -999 -999", "2 -9999 0", "2 999 999", "2 -1 -1",
                          "2 -99 0", "2 1e30 1e30"}) {
    const Table table = table_in("eta value error\n1 999 5\n" + std::string(row));
    EXPECT_EQ(table.rows.size(), 1) << row;
    EXPECT_THAT(table.notes, ElementsAre(HasSubstr("dropped 1 row"))) << row;
  }
}

TEST(PrintedTables, NamesThatContradictTheHeaderAreSaid) {
  for (const char* head : {"eta,error,value", "pT,value,error", "eta,value,error [%]"})
    EXPECT_THAT(table_in(head + std::string("\n1,7,3\n"), three_columns).notes,
                testing::Contains(HasSubstr("contradicts")))
        << head;
  EXPECT_THAT(table_in("x,y,ey\n1,7,3\n", three_columns).notes, IsEmpty());
}

TEST(PackedCsv, HasATableForEachValue) {
  const std::string text =
      "#: name: T\n#: CENTRALITY,,,0-5,5-10\nETA,ETA LOW,ETA HIGH,A,B,e +,e -\n1,0,2,7,8,1,-1\n";
  EXPECT_EQ(rows_in(text, {"0-5", {}}) + rows_in(text, {"5-10", {}}), "0,2,7,0\n0,2,8,1\n");
  EXPECT_EQ(rows_in(text, {"", {"A=axis"}}), "0,2,7,7,8,1\n");
  EXPECT_EQ(rows_in(replaced(text, "0-5,5-10", ",0-5")), "0,2,7,7,8,1\n");
}

TEST(UnreadableTables, KeepTheirNumberAndSpareTheOthers) {
  const auto yaml = [](const std::string& value) {
    return "independent_variables: [{header: {name: ETA}, values: [{value: 1}]}]\ndependent_variables:\n- "
           "{header: {name: N}, values: [" +
           value + "]}\n";
  };
  const std::string scatter = "BEGIN YODA_SCATTER2D /a\n1 0 0 7 0 0\nEND YODA_SCATTER2D\n";
  const std::string old = "Path: /a\nx : ETA\nxdesc x y\n1 7\n";
  const std::string csv = "#: name: T\nETA,N\n1,7\n";
  const std::pair<std::string, std::string> sound_and_not[] = {
      {"---\n" + yaml("{value: 7}"), "---\n" + yaml("{value: [7]}")},
      {"---\n" + yaml("{value: 7}"), "---\n" + yaml("{value: 7")},
      {scatter, replaced(scatter, "END YODA_SCATTER2D\n", "")},
      {scatter, replaced(scatter, "/a\n", "/a\nErrorBreakdown: {0: [\n---\n")},
      {old, replaced(old, "x y", "x y z")},
      {old, replaced(old, "xdesc x y\n", "")},
      {csv, replaced(csv, "N\n", "N,stat +\n")},
      {csv, replaced(csv, "ETA,N\n", "")},
      {"eta value\n1 7\n", "foo bar\n1 7\n"},
      {"eta value\n1 7\n", "eta value\n1 7\nsee the text\n2 7\n"},
      {"eta value\n1 7\n", "eta value\n1 7,000\n"}};
  for (const auto& [sound, unsound] : sound_and_not) {
    const std::string text = std::string(sound).append(unsound).append(sound);
    EXPECT_EQ(rows_in(text, {"1", {}}) + rows_in(text, {"3", {}}), "1,1,7,0\n1,1,7,0\n") << text;
    EXPECT_THAT(refusal(text, {"2", {}}), testing::StartsWith("f:")) << text;
  }
}

TEST(OldHepdata, MayHaveASecondAxis) {
  const std::string text =
      "x : CENT\nx2: NPART\ny : N\nxdesc\tx\tx2desc\tx2\tx2low\tx2high\ty\n\t2\t30 +- 1\t30\t29\t31\t7\n";
  for (const std::string& form : {text, replaced(text, "\t", "  ")})
    EXPECT_EQ(to_csv(table_in(form)), "CENT_lo,CENT_hi,NPART_lo,NPART_hi,value,error\n2,2,29,31,7,0\n");
}

TEST(Covariance, MayHaveAHeaderRowAndAnIndexColumn) {
  for (const char* text :
       {",0,1\n0,4,2\n1,2,9\n", ",0.25,0.75\n0.25,4,2\n0.75,2,9\n", ",a,b\na,4,2\nb,2,9\n",
        "bin,a,b\n0.25,4,2\n0.75,2,9\n", "0,1\n4,2\n2,9\n", "   0  1\n0  4  2\n1  2  9\n",
        "eta,0.25,0.75\n0.25,4,2\n0.75,2,9\n", "\"\",\"V1\",\"V2\"\n\"1\",4,2\n\"2\",2,9\n"}) {
    EXPECT_THAT(read_covariance(text, "f").values, ElementsAre(4, 2, 2, 9)) << text;
  }
}

}  // namespace
}  // namespace rapidiff::data
