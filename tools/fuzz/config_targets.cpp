#include "job/config/parse.hpp"
#include "rapidiff/data/input_error.hpp"
#include "targets.hpp"

namespace rapidiff::fuzz {
namespace {

constexpr const char* short_config = R"(
collisions:
  - {name: a, sqrt_s: 200, A: 197, parameters: {N: {min: 1, max: 9}}, data: [{file: f, observable: dN/dy}]}
  - {name: b, sqrt_s: 2760, A: 208, parameters: {N: {from: a, scale: y_b}}}
  - {name: c, sqrt_s: 5020, A: [1, 208], classes: [0-5, 5-10], properties: {p: [9, 7]},
     parameters: {N: 2 * p}, data: [{file: [f, null], observable: dN/dy}]}
)";

std::string resolved(const job::Inputs& inputs) {
  job::Faults faults;
  const job::ParsedConfig parsed =
      job::parse_config(job::given_config(inputs, faults), faults, [](const std::string&) {});
  faults.raise();
  return parsed.config.resolved;
}

/// The text that an archive keeps of a scan must give the same last point.
void use_scan(const job::Inputs& inputs) {
  const auto last_point = [](const job::GivenConfig& config) {
    const job::Grid grid = job::read_grid(config.scan);
    job::Faults faults;
    const job::Node tree =
        job::checked_tree(job::at_point(config, grid.settings(grid.size() - 1), faults), faults);
    faults.raise();
    return job::to_yaml(tree);
  };
  job::Faults faults;
  const job::GivenConfig config = job::given_config(inputs, faults);
  if (!config.scan) return;
  const std::string text = last_point(config);
  try {
    require(last_point(job::given_config({"f", job::scan_yaml(config), {}, {}}, faults)) == text);
  } catch (const data::InputError&) {
    require(false);
  }
}

/// An archive redoes its run from the resolved config, so that must resolve to itself.
void use_config(const job::Inputs& inputs) {
  use_scan(inputs);
  const std::string text = resolved(inputs);
  try {
    require(resolved({"f", text, {}, {}}) == text);
  } catch (const data::InputError&) {
    require(false);
  }
}

void use_override(const std::string& assignment) { use_config({"f", short_config, {assignment}, {}}); }

}  // namespace

Targets config_targets() {
  Targets targets;
  targets["config"] = [](std::string_view bytes) { use_config({"f", std::string(bytes), {}, {}}); };
  targets["override"] = [](std::string_view bytes) { use_override(std::string(bytes)); };
  // The first byte chooses a key, and so the parser, for the rest.
  targets["scalar"] = [](std::string_view bytes) {
    static const std::vector<std::string> keys = {"collisions.a.sqrt_s",
                                                  "collisions.a.data.1.name",
                                                  "collisions.a.data.1.y",
                                                  "collisions.b.parameters.N.scale",
                                                  "parameters.Q0sq",
                                                  "parameters.Dperp_dt",
                                                  "fit.starts",
                                                  "fit.joint",
                                                  "fit.method",
                                                  "uncertainty.profile"};
    if (bytes.empty()) return;
    use_override(keys[static_cast<unsigned char>(bytes[0]) % keys.size()] + "=" +
                 std::string(bytes.substr(1)));
  };
  return targets;
}

}  // namespace rapidiff::fuzz
