#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <random>

#include "tables.hpp"

namespace rapidiff::data {
namespace {

/// Adjoining bins in eta, with signed errors from up to four sources, over sixty orders of magnitude.
Table random_table(std::mt19937_64& random) {
  const auto below = [&](unsigned count) { return static_cast<int>(random() % count); };
  const auto figure = [&] { return (1 + below(1'000'000)) * std::pow(10.0, below(60) - 40); };
  Table table;
  table.axes = {{AxisKind::eta, "eta", "", false}};
  table.sources = {"stat", "sys", "sys, tracking", "luminosity"};
  table.sources.resize(1 + below(4));
  double edge = below(100) / 8.0 - 10;
  for (int count = 1 + below(30); count > 0; --count) {
    Row& row = table.rows.emplace_back();
    row.bins = {{edge, edge + (1 + below(9)) / 8.0}};
    edge = row.bins[0].hi;
    row.value = below(5) == 0 ? -figure() : figure();
    for (std::size_t source = 0; source < table.sources.size(); ++source) {
      const double sign = below(4) == 0 ? -1 : 1;
      row.errors.push_back({source, -sign * figure(), sign * figure()});
    }
  }
  return table;
}

std::string as_hepdata_csv(const Table& table) {
  std::string text = "#: name: T\nETA,ETA LOW,ETA HIGH,N";
  for (const auto& source : table.sources) text += fmt::format(R"(,"{0} +","{0} -")", source);
  for (const Row& row : table.rows) {
    text += fmt::format("\n{},{},{},{}", row.bins[0].centre(), row.bins[0].lo, row.bins[0].hi, row.value);
    for (const Error& error : row.errors) text += fmt::format(",{},{}", error.up, error.down);
  }
  return text;
}

std::string as_hepdata_json(const Table& table) {
  std::vector<std::string> bins, values;
  for (const Row& row : table.rows) {
    bins.push_back(fmt::format(R"({{"low":{},"high":{}}})", row.bins[0].lo, row.bins[0].hi));
    std::vector<std::string> errors;
    errors.reserve(row.errors.size());
    for (const Error& e : row.errors) {
      errors.push_back(fmt::format(R"({{"label":"{}","asymerror":{{"plus":{},"minus":{}}}}})",
                                   table.sources[e.source], e.up, e.down));
    }
    values.push_back(fmt::format(R"({{"value":{},"errors":[{}]}})", row.value, fmt::join(errors, ",")));
  }
  return fmt::format(R"({{"independent_variables":[{{"header":{{"name":"ETA"}},"values":[{}]}}],)"
                     R"("dependent_variables":[{{"header":{{"name":"N"}},"values":[{}]}}]}})",
                     fmt::join(bins, ","), fmt::join(values, ","));
}

std::string as_yoda_estimate(const Table& table) {
  std::string edges = fmt::format("{}", table.rows[0].bins[0].lo);
  std::string rows;
  for (const Row& row : table.rows) {
    edges += fmt::format(", {}", row.bins[0].hi);
    rows += fmt::format("\n{}", row.value);
    for (const Error& error : row.errors) rows += fmt::format("\t{}\t{}", error.down, error.up);
  }
  return fmt::format(
      "BEGIN YODA_ESTIMATE1D_V3 /a\n---\nEdges(A1): [{}]\nErrorLabels: [\"{}\"]\nnan{}\nnan\nEND "
      "YODA_ESTIMATE1D_V3\n",
      edges, fmt::join(table.sources, "\", \""), rows);
}

TEST(RoundTrip, EveryFormatGivesBackEveryBit) {
  std::mt19937_64 random(20240822);
  for (int trial = 0; trial < 200; ++trial) {
    const Table table = random_table(random);
    for (const std::string& text : {to_csv(table, ErrorColumns::each_source), as_hepdata_csv(table),
                                    as_hepdata_json(table), gzipped(as_yoda_estimate(table))}) {
      const Table read = table_in(text);
      ASSERT_EQ(read.sources, table.sources) << text;
      ASSERT_EQ(read.rows.size(), table.rows.size()) << text;
      for (std::size_t r = 0; r < table.rows.size(); ++r) {
        ASSERT_EQ(read.rows[r].bins, table.rows[r].bins) << text;
        ASSERT_EQ(read.rows[r].value, table.rows[r].value) << text;
        ASSERT_EQ(read.rows[r].errors, table.rows[r].errors) << text;
      }
    }
  }
}

TEST(RoundTrip, WhatIsPrintedReadsAsItself) {
  std::mt19937_64 random(7);
  for (int trial = 0; trial < 200; ++trial) {
    const std::string printed = to_csv(random_table(random));
    ASSERT_EQ(to_csv(table_in(printed)), printed);
    ASSERT_EQ(to_csv(table_in(replaced(replaced(printed, ",", ";"), ".", ","))), printed);
  }
}

TEST(CsvCell, IsNeverAFormulaOrASecondCell) {
  EXPECT_EQ(csv_cell("pion"), "pion");
  EXPECT_EQ(csv_cell("=1+1"), "\"'=1+1\"");
  EXPECT_EQ(csv_cell("a,\"b\"\nc"), "\"a,\"\"b\"\" c\"");
}

}  // namespace
}  // namespace rapidiff::data
