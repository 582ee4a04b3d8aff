#include "rapidiff/data/yaml.hpp"

#include <yaml-cpp/yaml.h>

#include "data/text/scan.hpp"
#include "data/tree/tree.hpp"
#include "rapidiff/data/limits.hpp"

namespace rapidiff::data {

YAML::Node load_yaml(std::string_view bytes, const std::string& file) {
  if (bytes.size() > limits::config_bytes) {
    throw InputError(file + ": the file is larger than the limit of " +
                     std::to_string(limits::config_bytes >> 20) + " MiB");
  }
  const std::string text = mend_yaml(decode_text(bytes, file), file);
  const Tree tree(text, file);
  const auto documents = tree.documents();
  for (std::size_t i = 1; i < documents.size(); ++i) {
    if (documents[i].is_scalar() && documents[i].text().empty()) continue;  // a stray "---" at the end
    throw fault_at(file, documents[i].line(),
                   "a second YAML document starts here; remove the '---' before it");
  }
  try {
    return YAML::Load(text);
  } catch (const YAML::Exception& fault) {
    throw fault_at(file, std::max(fault.mark.line, 0) + 1, "not valid YAML: " + fault.msg);
  }
}

}  // namespace rapidiff::data
