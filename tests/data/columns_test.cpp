#include "tables.hpp"

namespace rapidiff::data {
namespace {

TEST(PlainColumns, HaveAHeaderACommentedOneOrGivenNames) {
  EXPECT_EQ(to_csv(table_in(fixture("own.csv"))), "eta_lo,eta_hi,value,error\n" + fixture_rows);
  EXPECT_EQ(to_csv(table_in(fixture("commented.dat"))), "eta_lo,eta_hi,value,error\n" + fixture_rows);
  EXPECT_EQ(rows_in("0.5 0 7 3 -1\n", {"", {"eta", "skip", "value", "error+", "error-"}}), "0.5,0.5,7,2\n");
  EXPECT_EQ(rows_in("a,b,c\n0.5,7,3\n", {"", {"eta", "value", "error"}}), "0.5,0.5,7,3\n");
}

TEST(PlainColumns, BareOnesAreNeverGuessed) {
  EXPECT_THAT(refusal("0.5 7 1\n"), HasSubstr("f:1: nothing says what the 3 columns are"));
  EXPECT_THAT(refusal("# eta distribution measured\n0.5 7 1\n"), HasSubstr("nothing says"));
  EXPECT_THAT(refusal("0.5 7 1\n", {"", {"eta", "value"}}), HasSubstr("3 columns, but the header has 2"));
}

TEST(PlainColumns, HeadersAreReadAsPeopleWriteThem) {
  for (const char* header :
       {"pT_lo pT_hi value error", "PT_LOW  PT_HIGH  Yield  Err", "ptmin ptmax d2N/dpTdy sigma",
        "pT low\tpT high\tvalue\tstat. error", "pT_lo [GeV] pT_hi [GeV] y dy",
        "$p_T$_min (GeV/c) $p_T$_max (GeV/c) spectrum unc", "# columns: pT_lo, pT_hi, value, error"}) {
    EXPECT_EQ(to_csv(table_in(header + std::string("\n1 2 7 3\n"))), "pT_lo,pT_hi,value,error\n1,2,7,3\n")
        << header;
  }
}

TEST(PlainColumns, MayComeInAnyOrder) {
  EXPECT_EQ(rows_in("sys,stat,value,eta_hi,eta_lo\n4,3,7,2,1\n"), "1,2,7,5\n");
}

TEST(PlainColumns, YIsTheValueOrTheRapidityByItsNeighbours) {
  EXPECT_EQ(to_csv(table_in("x y yerr\n1 7 3\n")), "x_lo,x_hi,value,error\n1,1,7,3\n");
  EXPECT_EQ(to_csv(table_in("y dN/dy err\n1 7 3\n")), "y_lo,y_hi,value,error\n1,1,7,3\n");
  EXPECT_EQ(to_csv(table_in("pT y value err\n2 1 7 3\n")),
            "y_lo,y_hi,pT_lo,pT_hi,value,error\n1,1,2,2,7,3\n");
}

TEST(PlainColumns, WidthsGiveEdges) {
  EXPECT_EQ(rows_in("eta,eta_width,value,error\n0.2,0.2,7,3\n"), "0.1,0.3,7,3\n");
  EXPECT_EQ(rows_in("x,xerr-,xerr+,y,yerr-,yerr+\n0.2,0.1,0.2,7,1,3\n"), "0.1,0.4,7,2\n");
}

TEST(PlainColumns, SeveralValuesOrBlocksAreSeveralTables) {
  EXPECT_EQ(rows_in("eta,central,err,peripheral,err\n1,7,3,2,1\n", {"peripheral", {}}), "1,1,2,1\n");
  EXPECT_EQ(rows_in("eta,value,error\n1,7,3\n\n# centrality: 5-10\neta,value,error\n1,2,1\n", {"5-10", {}}),
            "1,1,2,1\n");
  EXPECT_EQ(rows_in("eta value error\n1 7 3\n&\n1 2 1\n&\n", {"2", {}}), "1,1,2,1\n");
}

TEST(PlainColumns, WhatIsLeftOutOrDoubtfulIsSaid) {
  EXPECT_THAT(table_in("eta,value,error,lumi\n1,7,3,1\n").notes,
              ElementsAre(HasSubstr("ignored: column 'lumi'")));
  EXPECT_THAT(table_in("eta,value,stat,sys\n1,7,3,-\n2,7,3,nan\n").notes,
              ElementsAre(HasSubstr("taken as 0, the first in line 3")));
  EXPECT_THAT(table_in("eta,value,sys+\n1,7,3\n").notes, ElementsAre(HasSubstr("one side only")));
  EXPECT_THAT(table_in("eta,value,error\n1,7,3\nSource: us\n").notes, ElementsAre(HasSubstr("line 3")));
  EXPECT_THAT(table_in("eta,value,error\n1,7,3\n2,7,3\n1,8,3\n").notes,
              ElementsAre(HasSubstr("lines 2 and 4 have the same bin")));
}

TEST(PlainColumns, OtherColumnsAreNeitherErrorsNorAxes) {
  for (const std::string others : {"uncorrected,system", "status,state", "std,deta", "bins,total_yield",
                                   "ratio,ratio_err", "value_pp,error_pp", "value_min,value_max"}) {
    const std::string text = "eta,value,error," + others + "\n1,7,3,8,9\n";
    EXPECT_EQ(rows_in(text), "1,1,7,3\n") << others;
    EXPECT_THAT(table_in(text).notes, ElementsAre(HasSubstr("ignored"))) << others;
  }
}

TEST(PlainColumns, FactorsMixedUnitsAndJoinedBlocksAreSaid) {
  EXPECT_THAT(table_in("eta,value (x10^3),error\n1,7,3\n").notes, ElementsAre(HasSubstr("power of ten")));
  EXPECT_THAT(refusal("pT,value [1/MeV],error [1/GeV]\n1,7,3\n"), HasSubstr("another unit"));
  EXPECT_THAT(table_in("eta,value,error\n1,7,3\n\n# 5-10%\n2,7,3\n").notes,
              ElementsAre(HasSubstr("line 5 on are joined")));
}

TEST(PlainColumns, NoBadRowIsPassedOver) {
  const std::string head = "eta_lo,eta_hi,value,error\n0,1,7,3\n";
  EXPECT_EQ(refusal(head + "1,2,7.7.7,3\n").substr(0, 22), "f:3: the value '7.7.7'");
  EXPECT_THAT(refusal(head + "1,2,inf,3\n"), HasSubstr("f:3: the value 'inf'"));
  EXPECT_THAT(refusal(head + "1,2,7\n"), HasSubstr("f:3: this row has 3 columns"));
  EXPECT_THAT(refusal(head + "2,1,7,3\n"), HasSubstr("f:3: the bin's lower edge"));
  EXPECT_THAT(refusal(head + "#DIV/0!,2,7,3\n"), HasSubstr("f:3: the edge"));
  EXPECT_THAT(refusal(head + "see below\n1,2,7,3\n"), HasSubstr("f:3: 'see below' is neither"));
  EXPECT_THAT(refusal(head + "a,b,c,d\n"), HasSubstr("f:3: 'a,b,c,d' is neither"));
  EXPECT_THAT(refusal("eta,value,error\n(1),(7),3\n1,7,3\n"), HasSubstr("f:2:"));
}

TEST(PlainColumns, AnUnusableHeaderSaysWhy) {
  EXPECT_THAT(refusal("eta_lo,value,error\n1,7,3\n"), HasSubstr("both of its edges"));
  EXPECT_THAT(refusal("eta,value,error,err\n1,7,3,3\n"), HasSubstr("'err' repeats 'error'"));
  EXPECT_THAT(refusal("pT_lo [GeV],pT_hi [MeV],value\n1,2,7\n"), HasSubstr("different units"));
}

}  // namespace
}  // namespace rapidiff::data
