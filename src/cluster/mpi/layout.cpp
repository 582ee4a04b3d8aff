#include "rapidiff/cluster/layout.hpp"

#include <omp.h>
#include <unistd.h>

#include <cstring>
#include <type_traits>

#include "cluster/placement.hpp"

namespace rapidiff::cluster {
namespace {

template <class Plain>
std::string plain_bytes(const Plain& value) {
  static_assert(std::is_trivially_copyable_v<Plain>);
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <class Plain>
std::vector<Plain> plain_values(const std::vector<std::string>& parts) {
  std::vector<Plain> values(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) std::memcpy(&values[i], parts[i].data(), sizeof(Plain));
  return values;
}

}  // namespace

Layout survey(World& world, const std::string& instruction_set) {
  const Surroundings here = look_around();
  Placement own = place(here, plain_values<Surroundings>(world.gather_within_node(plain_bytes(here))));
  gethostname(own.host.data(), own.host.size() - 1);
  instruction_set.copy(own.instruction_set.data(), own.instruction_set.size() - 1);
  omp_set_num_threads(own.threads);  // for what the master computes between stages

  const auto ranks = plain_values<Placement>(world.gather_on_master(plain_bytes(own)));
  Layout layout{own.threads, {}, placement_warnings(ranks)};
  for (const Placement& rank : ranks) layout.threads.push_back(rank.threads);
  return layout;
}

}  // namespace rapidiff::cluster
