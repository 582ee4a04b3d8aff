#include <cmath>

#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/covariance.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

using physics::Interval;
using physics::Observable;

/// A HEPData table in eta with the value 200 and these errors in each row.
Table with_errors(const std::vector<std::string>& rows) {
  std::string bins, values;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    bins += "{value: " + std::to_string(i) + "},";
    values += "{value: 200, errors: [" + rows[i] + "]},";
  }
  return table_in("independent_variables: [{header: {name: ETA}, values: [" + bins +
                  "]}]\ndependent_variables: [{header: {name: N}, values: [" + values + "]}]\n");
}

double error_of(const std::string& errors) { return total_error(with_errors({errors}).rows[0].errors); }

TEST(Errors, AddInQuadratureOnEachSideAndThenAverage) {
  EXPECT_DOUBLE_EQ(error_of("{symerror: 3}, {asymerror: {plus: 4, minus: 0}}"), (5 + 3) / 2.0);
  EXPECT_DOUBLE_EQ(error_of("{asymerror: {plus: '', minus: -6}}"), 3);
  EXPECT_DOUBLE_EQ(error_of("{asymerror: {plus: 2, minus: 6}}"), 4);
  EXPECT_DOUBLE_EQ(error_of("{symerror: 2%}, {symerror: -3}"), 5);
  EXPECT_EQ(error_of(""), 0);
}

TEST(Errors, KeepTheirSignAndTheirLabelFromBinToBin) {
  const Table table =
      with_errors({"{label: a, symerror: -3}",
                   "{label: b, symerror: 1}, {label: a, symerror: 2}, {label: a, symerror: 4}"});
  EXPECT_THAT(table.sources, ElementsAre("a", "b", "a_2"));
  EXPECT_THAT(table.rows[0].errors, ElementsAre(Error{0, 3, -3}));
  EXPECT_EQ(table.rows[0].errors[0].shift(), -3);
  EXPECT_THAT(table.rows[1].errors, ElementsAre(Error{1, -1, 1}, Error{0, -2, 2}, Error{2, -4, 4}));
}

TEST(Errors, PlainColumnsHoldSizesSignedShiftsOrPercentages) {
  EXPECT_THAT(table_in("eta,value,err_up,err_down\n1,50,3,1\n").rows[0].errors, ElementsAre(Error{0, -1, 3}));
  EXPECT_THAT(table_in("eta,value,sys+,sys-\n1,50,-3,1\n").rows[0].errors, ElementsAre(Error{0, 1, -3}));
  EXPECT_EQ(rows_in("eta,value,stat,sys [%]\n1,50,6%,8\n"), "1,1,50,5\n");
}

TEST(Errors, ATotalIsNotAddedToItsParts) {
  EXPECT_EQ(rows_in("eta,value,stat,sys,error\n1,50,3,4,5\n"), "1,1,50,5\n");
  EXPECT_EQ(rows_in("eta,value,stat,sys,error\n1,50,3,4,12\n"), "1,1,50,13\n");
  EXPECT_EQ(rows_in("eta,value,stat,total\n1,50,3,5\n"), "1,1,50,5\n");
  EXPECT_EQ(rows_in("eta,value,stat,sys,stat+sys\n1,50,3,4,5\n"), "1,1,50,5\n");
  EXPECT_EQ(rows_in("eta,value,stat,sys_a,sys_b,sys_total\n1,50,12,3,4,5\n"), "1,1,50,13\n");
  EXPECT_THAT(table_in("eta,value,stat,sys,error\n1,50,3,4,7\n").notes,
              ElementsAre(HasSubstr("name it 'total'")));
}

TEST(MissingValues, DropTheirRowsAndAreCounted) {
  const Table table = table_in("eta,value,error\n1,-,1\n2,,1\n3,NaN,nan\n4,7,1\nnan,nan,nan\n");
  EXPECT_EQ(table.rows.size(), 1);
  EXPECT_EQ(table.dropped_rows, 4);
  EXPECT_THAT(table.notes, ElementsAre("f: dropped 4 rows with a missing value, the first in line 2"));
  EXPECT_EQ(rows_in("eta\tvalue\terror\n1\t\t1\n2\t7\t1\n"), "2,2,7,1\n");
}

TEST(Units, MeVBecomesGeVOnTheAxisAndInTheValues) {
  EXPECT_EQ(
      rows_in("#: name: T\nPT [MEV],PT [MEV] LOW,PT [MEV] HIGH,N [MEV**-1],e +,e -\n150,100,200,7,1,-1\n"),
      "0.1,0.2,7000,1000\n");
  EXPECT_EQ(rows_in("pT (MeV/c),value [(MeV/c)^-2],error\n150,7e-6,1e-6\n"), "0.15,0.15,7,1\n");
  for (const char* head : {"pT_MeV,value,error", "pT [MeV],value [1/GeV],error",
                           "# pT in MeV\npT,value,error", "pT,value,error\nMeV,1/GeV,1/GeV"}) {
    EXPECT_EQ(rows_in(head + std::string("\n150,7,1\n")), "0.15,0.15,7,1\n") << head;
  }
  EXPECT_THAT(table_in("pT [MeV],value,error\n150,7,1\n").notes,
              ElementsAre(HasSubstr("converted"), HasSubstr("no unit")));
}

Table with_heading(const std::string& heading) {
  return table_in("#: name: T\nX,\"" + heading + "\",e +,e -\n1,7,1,-1\n");
}

TEST(Claims, HeadingsStateTheObservableAndItsInvariance) {
  const auto expect = [](const char* heading, std::optional<Observable> observable,
                         std::optional<bool> invariant) {
    EXPECT_EQ(with_heading(heading).claims.observable, observable) << heading;
    EXPECT_EQ(with_heading(heading).claims.invariant, invariant) << heading;
  };
  expect("DN(chgd)/DETARAP", Observable::dN_deta, false);
  expect("$\\frac{\\mathrm{d}N}{\\mathrm{d}y}$", Observable::dN_dy, false);
  expect("(1/Nev)*D2(N)/DETARAP/DPT [C/GEV]", Observable::d2N_deta_dpT, false);
  expect("$1/(2\\pi p_{\\rm T}) d^2N/dp_{\\rm T}dy$", Observable::d2N_dy_dpT, true);
  expect("d²N/(2π pT dpT dη)", Observable::d2N_deta_dpT, true);
  expect("E*D3(N)/DP**3", std::nullopt, true);
  expect("V2", std::nullopt, std::nullopt);
}

TEST(Claims, QualifiersAndCommentsGiveTheEnergyAndTheSlice) {
  EXPECT_THAT(table_in(fixture("hepdata.yaml"), {"1", {}}).claims.sqrt_s, ElementsAre(2760));
  EXPECT_THAT(table_in(fixture("commented.dat")).claims.sqrt_s, ElementsAre(2760));
  EXPECT_EQ(table_in("# charged, |eta| < 0.8\npT,value\n1,7\n").claims.eta, (Interval{-0.8, 0.8}));
  EXPECT_EQ(table_in("# 0.5 < |eta| < 0.8\npT,value\n1,7\n").claims.eta, std::nullopt);
  const Table table = table_in("#: YRAP,-0.5-0.5\n#: PT [MEV],300 TO 3000\nX,N\n1,7\n");
  EXPECT_EQ(table.claims.y, (Interval{-0.5, 0.5}));
  EXPECT_EQ(table.claims.pT, (Interval{0.3, 3}));
}

TEST(Claims, ContradictionsAreSaidAndAgreementIsSilent) {
  const Table table = table_in(fixture("hepdata.csv"), {"1", {}});
  EXPECT_THAT(contradictions(table, Observable::dN_deta, false, 2750), IsEmpty());
  EXPECT_THAT(contradictions(table, Observable::d2N_dy_dpT, true, 5020),
              ElementsAre(HasSubstr("means dN/deta, but 'observable' is d2N/dy/dpT"),
                          HasSubstr("'invariant' is true"), HasSubstr("2760 GeV, but 'sqrt_s' is 5020")));
  EXPECT_THAT(contradictions(with_heading("V2{4}"), Observable::dN_deta, false, 200),
              ElementsAre(HasSubstr("no particle yield")));
  EXPECT_THAT(contradictions(with_heading("1/PT D2N/DPT/DYRAP"), Observable::d2N_dy_dpT, true, 200),
              ElementsAre(HasSubstr("only a part")));
  EXPECT_THAT(contradictions(table_in(fixture("own.csv")), Observable::dN_deta, false, 200), IsEmpty());
}

TEST(Mirror, CopiesAreToldFromTwoMeasuredSides) {
  const auto mirrored = [](const std::string& rows) {
    return is_mirrored(table_in("eta,value\n" + rows).rows, 0);
  };
  EXPECT_TRUE(mirrored("-2,5\n-1,7\n0,8\n1,7\n2,5\n3,1\n"));
  EXPECT_FALSE(mirrored("-2,5\n-1,7\n0,8\n1,7\n2,5.1\n"));
  EXPECT_FALSE(mirrored("0,8\n1,7\n"));
}

TEST(Edges, ThatDoNotHoldThePositionAreRefused) {
  const std::string row = "0.55,0.05,0.1,1400\n";
  EXPECT_THAT(refusal_of([&] { return table_in("pT,pT_low,pT_high,value\n" + row); }),
              HasSubstr("'0.55' lies outside its bin's edges"));
  EXPECT_THAT(table_in("pT,exl,exh,value\n" + row).rows.at(0).bins, ElementsAre(Interval{0.5, 0.65}));
}

TEST(Covariance, IsABareMatrixOrATableWithOneTriangle) {
  const std::vector<double> expected = {4, 1, 1, 9};
  EXPECT_EQ(read_covariance("# in GeV^-2\n4 1\n1 9\n", "f").values, expected);
  EXPECT_EQ(read_covariance("Covariance\r\n4,0;1\r\n1;9,0\r\n", "f").values, expected);
  EXPECT_EQ(read_covariance("x1,x2,value\n1,1,4\n1,2,1\n2,2,9\n", "f").values, expected);
  const Covariance table = read_covariance(
      "#: name: T\nY,Y LOW,Y HIGH,Y,Y LOW,Y HIGH,Cov\n1,0,2,1,0,2,4\n3,2,4,1,0,2,1\n3,2,4,3,2,4,9\n", "f");
  EXPECT_EQ(table.values, expected);
  EXPECT_THAT(table.bins, ElementsAre(Interval{0, 2}, Interval{2, 4}));
}

TEST(Covariance, WhatIsNoneIsRefused) {
  const auto cause = [](const char* text) { return refusal_of([&] { return read_covariance(text, "f"); }); };
  EXPECT_THAT(cause("4 1\n1 9\n1 1\n"), HasSubstr("f:3: the matrix is not square"));
  EXPECT_THAT(cause("4 1\n2 9\n"), HasSubstr("not symmetric"));
  EXPECT_THAT(cause("4 1\n1 0\n"), HasSubstr("row 2 of the matrix is not positive"));
  EXPECT_THAT(cause("x1,x2,value\n1,1,4\n1,2,nan\n2,2,9\n"), HasSubstr("no value in row 1, column 2"));
  EXPECT_THAT(cause("#: name: T\nY,Y,Correlation\n1,1,1\n2,2,1\n"), HasSubstr("correlation matrix"));
}

TEST(ReadyTables, AreReadWithoutANoteAndHaveErrorsAndACredit) {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(RAPIDIFF_SOURCE_DIR "/configs/data")) {
    if (entry.path().extension() != ".csv") continue;
    SCOPED_TRACE(entry.path());
    const std::string text = read_file(entry.path());
    EXPECT_THAT(text, testing::AllOf(HasSubstr("Collaboration"), HasSubstr("doi:10.")));
    for (const Table& table : read_tables(text, "f")) {
      EXPECT_THAT(table.fault, IsEmpty());
      EXPECT_THAT(table.notes, IsEmpty());
      for (const Row& row : table.rows) EXPECT_GT(total_error(row.errors), 0);
      ++count;
    }
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace rapidiff::data
