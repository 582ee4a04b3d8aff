#include <fmt/format.h>

#include <cmath>

#include "rapidiff/data/checks.hpp"
#include "tables.hpp"

namespace rapidiff::data {
namespace {

using physics::Observable;

struct Labelled {
  std::string label;
  double down = 0, up = 0;
};

/// The value 1000 at 1 with these errors, in each format that has labels.
std::vector<std::string> in_each_format(const std::vector<Labelled>& errors,
                                        const std::string& axis = "ETA") {
  std::string header = fmt::format("\"{}\",yield", axis), row = "1,1000", listed, labels, pairs;
  for (const auto& [label, down, up] : errors) {
    header += fmt::format(R"(,"{0} +","{0} -")", label);
    row += fmt::format(",{},{}", up, down);
    listed += fmt::format(R"({{"label": "{}", "asymerror": {{"plus": {}, "minus": {}}}}},)", label, up, down);
    labels += fmt::format("\"{}\",", label);
    pairs += fmt::format(" {} {}", down, up);
  }
  return {
      header + "\n" + row, "#: name: T\n" + header + "\n" + row,
      fmt::format(
          "independent_variables: [{{header: {{name: '{}'}}, values: [{{value: 1}}]}}]\n"
          "dependent_variables: [{{header: {{name: yield}}, values: [{{value: 1000, errors: [{}]}}]}}]",
          axis, listed),
      fmt::format(
          R"({{"headers": [{{"name": "{}"}}, {{"name": "yield"}}], "values": [{{"x": [{{"value": 1}}], )"
          R"("y": [{{"value": 1000, "errors": [{}]}}]}}]}})",
          replaced(axis, "\\", "\\\\"), listed),
      fmt::format(
          "BEGIN YODA_BINNEDESTIMATE<I>_V3 /a\nXLabel: {}\nEdges(A1): [1]\nErrorLabels: [{}]\nnan\n1000{}\n"
          "END YODA_BINNEDESTIMATE<I>_V3\n",
          axis, labels, pairs)};
}

void expect_error(const std::vector<Labelled>& errors, double expected,
                  const std::vector<std::string>& columns = {}) {
  for (const std::string& text : in_each_format(errors)) {
    const Table table = table_in(text, {"", columns});
    EXPECT_NEAR(total_error(table.rows.at(0).errors), expected, 1e-9) << text;
    const Table again = table_in(to_csv(table, ErrorColumns::each_source));
    if (errors.size() == 1) {
      EXPECT_NEAR(total_error(again.rows.at(0).errors), expected, 1e-9) << text;
    }
  }
}

TEST(Grammar, RelativeErrorsAreKnownInEveryFormat) {
  for (const char* label : {"sys [%]", "sys (%)", "%err", "% error", "sys,percent", "err_pct", "ErrPercent",
                            "rel. sys. err (%)", "sys in %", "relative error in percent"})
    expect_error({{label, -5, 5}}, 50);
  for (const char* label :
       {"sys_relative", "rel. err", "relerr", "frac_err", "fractional uncertainty", "sys [rel]", "err/value"})
    expect_error({{label, -0.05, 0.05}}, 50);
  expect_error({{"sys [permille]", -50, 50}}, 50);
  for (const char* label : {"sys (90% CL)", "abs. error", "sys,relative luminosity", "sys,rel. efficiency",
                            "sys,signal fraction", "norm_5%"})
    expect_error({{label, -5, 5}}, 5);
  EXPECT_EQ(rows_in("eta,value,sys [%]\n1,1000,5%\n"), "1,1,1000,50\n");
  EXPECT_THAT(refusal("eta,value,rel_err\n1,1000,5\n"), HasSubstr("too large for a fraction"));
}

TEST(Grammar, TotalsAreKnownInEveryFormat) {
  for (const char* label : {"total unc.", "Total Uncertainty", "tot_err", "stat+sys", "sys + stat",
                            "combined error", "err_sum", "overall error", "total (incl. all)"})
    expect_error({{"stat", -30, 30}, {"sys", -40, 40}, {label, -50, 50}}, 50);
  expect_error({{"stat", -30, 30}, {"sys_corr", -24, 24}, {"sys_uncorr", -32, 32}, {"sys", -40, 40}}, 50);
  expect_error({{"stat", -30, 30}, {"corr", -24, 24}, {"uncorr", -32, 32}, {"total sys", -40, 40}}, 50);
  expect_error({{"stat", -10, 10}, {"sys", -20, 20}, {"sys,norm", -20, 20}}, 30);
  expect_error({{"stat", -30, 30}, {"sys,statistics", -40, 40}}, 50);
  for (const char* label : {"normalisation", "sys,norm", "lumi", "global sys"}) {
    expect_error({{"stat+sys", -40, 40}, {label, -30, 30}}, 50);
    expect_error({{"total", -30, 30}, {label, -40, 40}}, 50);
    expect_error({{"stat", -18, 18}, {"sys", -24, 24}, {"total", -30, 30}, {label, -40, 40}}, 50);
  }
}

TEST(Grammar, OnlySeveralErrorsMakeADoubtfulTotal) {
  for (const char* total : {"sys", "total sys"}) {
    expect_error({{"stat", -120, 120}, {"sys_corr", -30, 30}, {"sys_uncorr", -40, 40}, {total, -50, 50}},
                 130);
    expect_error({{"corr", -30, 30}, {"uncorr", -40, 40}, {total, -50, 50}}, 50);
  }
  expect_error({{"stat", -20, 20}, {"sys,total correlated", -40, 40}, {"sys,total uncorrelated", -40, 40}},
               60);
  expect_error({{"sys", -40, 40}, {"sys,tracking", -40, 40}, {"sys,pid", -20, 20}}, 60);
  expect_error({{"sys", -5, 5}, {"sys,tracking", -3, 3}, {"sys,pid", -4, 4}}, std::sqrt(50.0));
  const std::string doubtful = "eta,value,sys,sys_tracking,sys_pid\n1,70,5,3,4\n";
  EXPECT_THAT(table_in(doubtful).notes, ElementsAre(HasSubstr("'sys=sys total'")));
  EXPECT_EQ(rows_in(doubtful, {"", {"sys=sys total"}}), "1,1,70,5\n");
  for (const char* total : {"total", "stat+sys"})
    expect_error({{total, -30, 30}, {"sys,Ncoll", -40, 40}}, 50);
  expect_error({{"total", -50, 50}, {"norm_err", -49, 49}}, 50);
}

TEST(Grammar, AnErrorKeepsTheFilesSpelling) {
  EXPECT_THAT(table_in("eta,value,sys_rel_pct,absolute_scale_err\n1,7,1,1\n").source_headings,
              ElementsAre("sys_rel", "absolute_scale_err"));
}

TEST(Grammar, TwoSidesAreSizesBoundsOrShifts) {
  expect_error({{"sys", 40, 60}}, 50);
  expect_error({{"sys", 960, 1060}}, 50);
  expect_error({{"sys", 1060, 960}}, 50);
  for (const char* bounds : {"lower,upper", "ci_low,ci_high"})
    EXPECT_EQ(rows_in(fmt::format("eta_lo,eta_hi,value,{}\n0,1,70,69,73\n", bounds)), "0,1,70,2\n");
  EXPECT_THAT(refusal("eta,value,sys-,sys+\n1,70,69,73\n2,70,69,73\n3,70,71,73\n"),
              HasSubstr("do not bracket every value"));
  expect_error({{"sys", 40, 60}}, 30, {"sys=shifts"});
  expect_error({{"sys", 960, 1060}}, 1010, {"sys=sizes"});
  expect_error({{"sys", 100, 1100}}, 500, {"sys=bounds"});
  expect_error({{"sys", -40, -60}}, 30);
  EXPECT_THAT(table_in("eta,value,sys-,sys+\n1,70,,4\n").notes, ElementsAre(HasSubstr("one side only")));
  EXPECT_THAT(table_in("eta,value,sys-,sys+\n1,70,0,4\n2,70,,\n").notes, IsEmpty());
  EXPECT_THAT(table_in(in_each_format({{"sys", 40, 60}})[2]).notes, ElementsAre(HasSubstr("'sys=shifts'")));
  EXPECT_THAT(table_in("#: name: T\nX,N,e +,e -\n1,70,2,-1\n2,70,2,1\n").notes,
              ElementsAre(HasSubstr("same sign in 1")));
  const Table shifts = table_in("eta,value,sys+,sys-\n1,70,2,1\n", {"", {"sys=shifts"}});
  EXPECT_EQ(table_in(to_csv(shifts, ErrorColumns::each_source)).rows[0].errors, shifts.rows[0].errors);
  for (const char* sides : {"err_low,err_high", "eyl,eyh", "errm,errp", "err_neg,err_pos", "stat_dn,stat_up",
                            "lower sys error,upper sys error", "sys_down_err,sys_up_err", "-err,+err",
                            "err(-),err(+)", "value_min,value_max", "lumi_down,lumi_up"})
    EXPECT_EQ(rows_in(fmt::format("eta,value,{}\n1,70,1,3\n", sides)), "1,1,70,2\n") << sides;
  EXPECT_EQ(rows_in("# x y ylow yhigh\n1 70 69 73\n"), "1,1,70,2\n");
  EXPECT_EQ(rows_in("eta,value,value_min,value_max\n1,10,4,16\n"), "1,1,10,6\n");
  const auto labelled = [](const char* first, const char* second) {
    return in_each_format({{first, -30, 30}, {second, -40, 40}})[2];
  };
  EXPECT_EQ(rows_in(labelled("sys,low pT", "sys,high pT")), "1,1,1000,50\n");
  EXPECT_EQ(rows_in(labelled("sys,pi-", "sys,pi+")), "1,1,1000,50\n");
  EXPECT_THAT(table_in(labelled("sys low", "sys high")).notes,
              ElementsAre(HasSubstr("one side"), HasSubstr("one side")));
  EXPECT_EQ(rows_in(labelled("sys low", "sys high"), {"", {"sys low=independent", "sys high=independent"}}),
            "1,1,1000,50\n");
  EXPECT_EQ(rows_in("eta,value,sys_low_pT\n1,70,3\n"), "1,1,70,3\n");
  EXPECT_EQ(rows_in(replaced(replaced(fixture("hepdata.yaml"), "label: stat", "label: sys down"),
                             "label: sys,", "label: sys up,"),
                    {"1", {}})
                .substr(0, 15),
            "-1,0,120.5,3.5\n");
}

TEST(Grammar, AxesAreKnownInEveryFormat) {
  const std::pair<AxisKind, std::vector<std::string>> spellings[] = {
      {AxisKind::pT,
       {"Transverse Momentum $p_T$ [GeV/c]", "$p_{\\rm T}$ bins", "$p_T$ (GeV/$c$)", "PT(P=3)", "mean pT",
        "$\\langle p_T \\rangle$", "$p_T^{\\pi}$", "p_T bin centre", "pT/GeV", "$p_T$ GeV/c",
        "Transverse momentum GeV/c", "$\\pi^0$ $p_T$", "track #it{p}_{T}"}},
      {AxisKind::eta, {"Pseudorapidity η", "pseudo-rapidity", "$\\eta_{lab}$", "ABS(ETARAP)", "etacms"}},
      {AxisKind::y, {"Rapidity y", "YRAP(PI+)", "$y_{\\rm cm}$"}}};
  for (const auto& [kind, names] : spellings) {
    for (const std::string& name : names) {
      for (const std::string& text : in_each_format({{"stat", -1, 1}}, name))
        EXPECT_EQ(table_in(text).axes.at(0).kind, kind) << text;
    }
  }
  for (const char* name : {"$p_T^2$", "$p_T^{trig}$", "$\\Delta\\eta$", "$y - y_{beam}$", "$m_T - m_0$",
                           "pT/p", "y-y(p)", "pT min", "$\\varphi$"}) {
    const Axis axis = table_in(in_each_format({}, name)[2]).axes.at(0);
    EXPECT_EQ(axis.kind, AxisKind::other) << name;
    EXPECT_EQ(axis.name, name);
  }
}

TEST(Grammar, AnErrorBelongsToWhatItNames) {
  for (const char* width : {"pT_unc", "pT error", "err_pT", "sigma_pT", "pT uncertainty [GeV]"})
    EXPECT_EQ(rows_in(fmt::format("pT,{},yield,yield_unc\n1,0.5,7,3\n", width)), "0.5,1.5,7,3\n") << width;
  for (const char* header : {"x y ydelta", "y dN/dy yerr", "y dN/dy ey", "eta N_ch sigma_N_ch",
                             "eta dN/deta Δ(dN/deta)", "eta mean std"})
    EXPECT_EQ(rows_in(fmt::format("{}\n1 7 3\n", header)), "1,1,7,3\n") << header;
  for (const char* header : {"y yerr dN/dy err", "y dy value error", "x xdelta y ydelta"})
    EXPECT_EQ(rows_in(fmt::format("{}\n1 0.5 7 3\n", header)), "0.5,1.5,7,3\n") << header;
  EXPECT_EQ(rows_in("pT,err,yield,yield_err\n1,4,7,3\n"), "1,1,7,3\n");
  EXPECT_THAT(table_in("pT,err,yield,yield_err\n1,4,7,3\n").notes, ElementsAre(HasSubstr("column 'err'")));
  EXPECT_EQ(rows_in("eta,yield (x2),err\n1,7,3\n"), "1,1,7,3\n");
  const std::string species = "pT,pi+,pi-,K+,err_pi+,err_pi-,K+_err\n1,7,8,9,1,2,3\n";
  EXPECT_EQ(rows_in(species, {"pi+", {}}) + rows_in(species, {"pi-", {}}) + rows_in(species, {"K+", {}}),
            "1,1,7,1\n1,1,8,2\n1,1,9,3\n");
}

TEST(Grammar, AHeadingNamesTheErrorsInItsCells) {
  EXPECT_EQ(rows_in("eta,value ± err(%)\n1,1000 ± 5\n"), "1,1,1000,50\n");
  EXPECT_EQ(rows_in("eta,value +/- stat +/- sys +/- total\n1,70 +/- 3 +/- 4 +/- 5\n"), "1,1,70,5\n");
  EXPECT_THAT(table_in("eta,value ± sys ± stat\n1,70 ± 3 ± 4\n").sources, ElementsAre("sys", "stat"));
}

TEST(Grammar, AnUnknownWordOfAnErrorIsSaidUntilItIsOverruled) {
  for (const std::string& text : in_each_format({{"sys wobble", -5, 5}})) {
    EXPECT_THAT(table_in(text).notes, ElementsAre(HasSubstr("'wobble' in 'sys wobble")));
    EXPECT_THAT(table_in(text, {"", {"sys wobble=absolute"}}).notes, IsEmpty());
  }
  for (const char* label : {"err^2", "error (2 sigma)", "error [mb]", "pT error", "err/N", "1/err"})
    EXPECT_THAT(table_in(in_each_format({{label, -5, 5}})[2]).notes, ElementsAre(HasSubstr("unknown")))
        << label;
  for (const char* label : {"sys,uncorrelated", "stat.", "sys type B", "sys,tracking efficiency"})
    EXPECT_THAT(table_in(in_each_format({{label, -5, 5}})[2]).notes, IsEmpty()) << label;
}

TEST(Grammar, APowerOfTenIsSaidAndOnlyTheUserAppliesIt) {
  for (const char* heading : {"yield (1e-3)", "yield [10^{-3}]", "yield x 1000", "yield ×10⁻³", "10**3 yield",
                              "yield (1.0E+03)", "1000*yield"}) {
    const std::string text = fmt::format("pT,{},err\n1,7,3\n", heading);
    EXPECT_THAT(table_in(text).notes, ElementsAre(HasSubstr("power of ten"))) << heading;
    EXPECT_EQ(rows_in(text), "1,1,7,3\n");
    EXPECT_EQ(rows_in(text, {"", {"2=x 1e-3"}}), "1,1,0.007,0.003\n");
  }
  EXPECT_THAT(table_in("#: scaled by,10^2\nPT,N\n1,7\n").notes, ElementsAre(HasSubstr("power of ten")));
  EXPECT_THAT(refusal("pT,yield,err (1e-3)\n1,7,3\n"), HasSubstr("power of ten that its value lacks"));
  EXPECT_EQ(rows_in("pT,yield,err (1e-3)\n1,7,3\n", {"", {"err (1e-3)=1e-3"}}), "1,1,7,0.003\n");
}

TEST(Grammar, FoldedAndInvariantYieldsAreKnown) {
  const auto said = [](const std::string& head, Observable observable) {
    return contradictions(table_in(head + ",error\n1,7,1\n"), observable, false, 200);
  };
  for (const char* head : {"eta,dN/d|eta|", "eta,DN/DABS(ETARAP)", "eta,$dN/d\\left|\\eta\\right|$"})
    EXPECT_THAT(said(head, Observable::dN_deta), ElementsAre(HasSubstr("is twice"))) << head;
  for (const char* head :
       {"pT,Invariant yield", "pT,inv. yield", "pT,pions [(GeV/c)^-2]", "# Invariant spectra\npT,value"})
    EXPECT_THAT(said(head, Observable::d2N_dy_dpT), ElementsAre(HasSubstr("invariant yield"))) << head;
}

TEST(Overrulings, WorkInEveryFormat) {
  const std::vector<Labelled> errors = {{"stat", -3, 3}, {"sys,a", -4, 4}};
  expect_error(errors, 3, {"sys a=skip"});
  expect_error(errors, 50, {"stat=percent", "sys,a=percent"});
  expect_error(errors, 4, {"sys,a=total"});
  expect_error({{"stat", -3, 3}, {"total", -4, 4}}, 5, {"total=independent"});
  expect_error({{"sys [%]", -3, 3}}, 3, {"sys=absolute"});
  for (const std::string& text : in_each_format(errors)) {
    EXPECT_EQ(to_csv(table_in(text, {"", {"eta=pT [MeV]"}})), "pT_lo,pT_hi,value,error\n0.001,0.001,1000,5\n")
        << text;
    EXPECT_THAT(refusal(text, {"", {"lumi=skip"}}),
                HasSubstr("overrules 'lumi', but the table has no such heading"));
    EXPECT_THAT(refusal(text, {"", {"stat=percnt"}}), HasSubstr("'percnt' is not understood"));
    EXPECT_THAT(refusal(text, {"", {"eta=percent"}}), HasSubstr("but it is none"));
  }
  EXPECT_EQ(rows_in(fixture("old_hepdata.txt"), {"1", {"sys=skip", "value=1/MeV"}}).substr(0, 17),
            "-1,0,120500,3000\n");
  EXPECT_EQ(rows_in(fixture("scatter.yoda"), {"1", {"stat=skip", "x=x 10"}}).substr(0, 14),
            "-10,0,120.5,4\n");
  EXPECT_EQ(rows_in("pT_lo,pT_hi,a,b,c\n100,200,3,7,9\n", {"", {"pT=MeV", "a=error", "b=value", "5=skip"}}),
            "0.1,0.2,7,3\n");
  EXPECT_EQ(rows_in("y,dN/dy,yerr\n1,7,0.5\n", {"", {"yerr=y half width"}}), "0.5,1.5,7,0\n");
}

TEST(Reading, SaysHowEachColumnWasTaken) {
  EXPECT_EQ(
      table_in("pT [MeV],pT_err,yield,sys- (%),sys+ (%),note\n1,1,7,1,2,0\n").reading,
      "'pT [MeV]' = axis pT [MeV]; 'pT_err' = half width of pT; 'yield' = value; 'sys+ (%)' and 'sys- (%)' = "
      "systematic error in percent, sizes; 'note' = not understood, and ignored");
}

TEST(Axes, BinsComeBeforeTheirMeansAndTwoEdgesAreOneAxis) {
  const std::string means = "#: name: T\n<pT>,pT bins,N,e +,e -\n0.7,0.5-1,7,1,-1\n";
  for (const std::string& text : {means, replaced(means, "<pT>", "bin centre")})
    EXPECT_EQ(to_csv(table_in(text)), "pT_lo,pT_hi,value,error\n0.5,1,7,1\n");
  EXPECT_EQ(rows_in(means, {"", {"pT bins=skip"}}), "0.7,0.7,7,1\n");
  EXPECT_EQ(rows_in("#: name: T\npT min,pT max,N,e +,e -\n0.5,1,7,1,-1\n"), "0.5,1,7,1\n");
}

TEST(Axes, OverlapsAreSaidButGridsAndRoundingAreNot) {
  const std::string head = "eta_lo,eta_hi,pT_lo,pT_hi,value\n";
  EXPECT_THAT(table_in(head + "0,1,0,1,7\n0,1,1,2,7\n1,2,0,1.001,7\n1,2,1,2,7\n").notes, IsEmpty());
  EXPECT_THAT(table_in(head + "0,1,0,1,7\n0,1,1,2,7\n0.5,2,0,1,7\n").notes,
              ElementsAre("f: lines 2 and 4 have bins that overlap; both are kept"));
}

}  // namespace
}  // namespace rapidiff::data
