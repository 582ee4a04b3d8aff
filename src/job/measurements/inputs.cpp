#include "rapidiff/job/inputs.hpp"

#include <fmt/format.h>

#include <charconv>

#include "job/config/parse.hpp"
#include "rapidiff/data/file.hpp"
#include "rapidiff/data/input_error.hpp"
#include "rapidiff/job/job.hpp"
#include "rapidiff/job/results_access.hpp"
#include "rapidiff/job/scan_points.hpp"

namespace rapidiff::job {
namespace {

/// Each field is "<length>:<bytes>".
void append_field(std::string& bytes, std::string_view field) {
  bytes += std::to_string(field.size()) + ':';
  bytes += field;
}

std::size_t take_count(std::string_view& bytes) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(bytes.data(), bytes.data() + bytes.size(), count);
  const std::size_t digits = end - bytes.data();
  if (error != std::errc() || digits == bytes.size() || *end != ':' || count > bytes.size() - digits - 1) {
    throw data::InputError("the saved config and data are damaged");
  }
  bytes.remove_prefix(digits + 1);
  return count;
}

std::string take_field(std::string_view& bytes) {
  const std::size_t size = take_count(bytes);
  std::string field(bytes.substr(0, size));
  bytes.remove_prefix(size);
  return field;
}

}  // namespace

Inputs read_inputs(const std::string& config_path, std::vector<std::string> overrides) {
  return {config_path, data::read_file(config_path, data::limits::config_bytes), std::move(overrides), {}};
}

// The resolved YAML is stored in place of the user's text and overrides. So an archive does not depend on
// how its config was spelt or where it lay, and is redone alike after a default has changed.
void record_inputs(const Job& job, Results& results) {
  put_text(results, "/config", job.config.resolved,
           {"1", "The config as YAML, with overrides applied and defaults filled in"});
  std::size_t number = 0;
  for (const auto& [file, bytes] : job.inputs.files) {
    results.datasets[fmt::format("/inputs/{}", ++number)] = {
        std::vector<std::uint8_t>(bytes.begin(), bytes.end()),
        {bytes.size()},
        {{"units", "1"},
         {"description", "The bytes of a file that the config names"},
         {"file", file},
         {"sha256", data::sha256(bytes)}}};
  }
}

Inputs stored_inputs(const Results& archive, const std::string& archive_path,
                     std::vector<std::string> overrides) {
  Inputs inputs{archive_path, "", std::move(overrides), {}};
  inputs.from_archive = !is_scan(archive);
  try {
    for (const std::string& text : strings(archive, "/config")) inputs.config_text += text;
    for (const std::string& number : children(archive, "/inputs")) {
      const std::string path = "/inputs/" + number;
      const std::string& file = text_attribute(archive, path, "file");
      if (const auto* bytes = std::get_if<std::vector<std::uint8_t>>(&dataset(archive, path).values)) {
        inputs.files[file].assign(bytes->begin(), bytes->end());
      }
      if (data::sha256(inputs.files[file]) != text_attribute(archive, path, "sha256")) {
        throw data::InputError("its copy of " + file + " is damaged");
      }
    }
  } catch (const data::InputError& error) {
    throw data::InputError(archive_path + ": " + error.what());
  }
  return inputs;
}

void inherit_inputs(Inputs& inputs, const Inputs& earlier_fit) {
  inputs.earlier_config = earlier_fit.config_text;
  Faults reported_later;
  for (const InitialTable& table :
       initial_tables(checked_tree(given_config(inputs, reported_later), reported_later)["model"])) {
    if (table.inherited && earlier_fit.files.contains(table.data.file))
      inputs.files.try_emplace(table.data.file, earlier_fit.files.at(table.data.file));
  }
}

std::string to_bytes(const Inputs& inputs) {
  std::string bytes;
  append_field(bytes, inputs.config_path);
  append_field(bytes, inputs.config_text);
  append_field(bytes, inputs.earlier_config);
  bytes += std::to_string(inputs.overrides.size()) + ':';
  for (const std::string& assignment : inputs.overrides) append_field(bytes, assignment);
  bytes += std::to_string(inputs.files.size()) + ':';
  for (const auto& [file, content] : inputs.files) {
    append_field(bytes, file);
    append_field(bytes, content);
  }
  return bytes;
}

Inputs inputs_from_bytes(std::string_view bytes) {
  Inputs inputs;
  inputs.config_path = take_field(bytes);
  inputs.config_text = take_field(bytes);
  inputs.earlier_config = take_field(bytes);
  for (std::size_t left = take_count(bytes); left > 0; --left) inputs.overrides.push_back(take_field(bytes));
  for (std::size_t left = take_count(bytes); left > 0; --left) {
    const std::string file = take_field(bytes);
    inputs.files[file] = take_field(bytes);
  }
  return inputs;
}

}  // namespace rapidiff::job
