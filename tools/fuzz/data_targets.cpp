#include <cmath>

#include "data/formats/formats.hpp"
#include "rapidiff/data/checks.hpp"
#include "rapidiff/data/covariance.hpp"
#include "rapidiff/data/read.hpp"
#include "rapidiff/data/write.hpp"
#include "targets.hpp"

namespace rapidiff::fuzz {
namespace {

/// What the rest of the program relies on, whatever the input.
void use_tables(const std::vector<data::Table>& tables) {
  for (const data::Table& table : tables) {
    for (const data::Row& row : table.rows) {
      require(row.bins.size() == table.axes.size() && row.line > 0);
      require(std::isfinite(row.value) && std::isfinite(total_error(row.errors)));
      for (const auto& bin : row.bins) require(std::isfinite(bin.width()) && bin.lo <= bin.hi);
      for (const data::Error& error : row.errors) require(error.source < table.sources.size());
    }
    (void)to_csv(table, data::ErrorColumns::each_source);
    (void)contradictions(table, physics::Observable::dN_deta, false, 200);
    if (!table.axes.empty()) (void)is_mirrored(table.rows, 0);
  }
  for (const data::Table& table : tables) (void)describe(table);
}

}  // namespace

Targets data_targets() {
  Targets targets;
  targets["any_file"] = [](std::string_view bytes) { use_tables(data::read_tables(bytes, "f")); };
  targets["choice"] = [](std::string_view bytes) {
    (void)data::read_table(bytes, "f", {"Table 1, 0-5", {}});
  };
  targets["text"] = [](std::string_view bytes) {
    const auto energy = data::parse_energy(data::decode_text(bytes, "f"), true);
    require(!energy || std::isfinite(*energy));
  };
  targets["heading"] = [](std::string_view bytes) {
    const std::string heading = data::decode_text(bytes, "f");
    use_tables(data::read_tables("eta,value,stat,sys+,sys-\n1,7,3,8,6\n", "f", {heading}));
    use_tables(data::read_tables("1,7,3\n", "f", {"eta", "value", heading}));
  };
  targets["covariance"] = [](std::string_view bytes) {
    const data::Covariance matrix = data::read_covariance(bytes, "f");
    require(matrix.values.size() == matrix.size * matrix.size);
  };
  for (const data::Format& format : data::formats()) {
    targets[std::string(format.name)] = [&format](std::string_view bytes) {
      data::Reader reader("f", {});
      format.read(data::decode_text(bytes, "f"), reader);
      use_tables(reader.finish());
    };
  }
  return targets;
}

}  // namespace rapidiff::fuzz
