#include "cluster/placement.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "cluster/environment.hpp"

namespace rapidiff::cluster {
namespace {

using CoreSet = decltype(Surroundings::cores);

CoreSet allowed_cores() {
  CoreSet cores;
  // Under OMP_PLACES this thread is already bound to one place, and only OpenMP remembers the others.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) cores.set(id % cores.size());
  }
  if (cores.any()) return cores;
  cpu_set_t mask;
  const bool known = sched_getaffinity(0, sizeof mask, &mask) == 0;
  const int count = known ? CPU_SETSIZE : omp_get_num_procs();
  for (int id = 0; id < count; ++id) {
    if (!known || CPU_ISSET(id, &mask)) cores.set(id % cores.size());
  }
  return cores;
}

int container_quota() {
  double quota = 0;
  double period = 0;
  std::ifstream limit("/sys/fs/cgroup/cpu.max");  // "max 100000" where there is none
  return limit >> quota >> period && period > 0 ? static_cast<int>(std::ceil(quota / period)) : 0;
}

int choose_threads(const Surroundings& own, std::span<const Surroundings> node) {
  if (own.requested_threads > 0) return own.requested_threads;
  const auto sharers = std::count_if(
      node.begin(), node.end(), [&](const Surroundings& other) { return (other.cores & own.cores).any(); });
  int threads = static_cast<int>(own.cores.count() / sharers);
  if (own.granted_cores > 0) threads = std::min(threads, own.granted_cores);
  if (own.node_quota > 0) threads = std::min(threads, own.node_quota / static_cast<int>(node.size()));
  return std::max(threads, 1);
}

std::string cores_in_words(int count) { return count == 1 ? "1 core" : fmt::format("{} cores", count); }

}  // namespace

Surroundings look_around() {
  Surroundings here;
  here.cores = allowed_cores();
  here.requested_threads = std::clamp(environment_integer("OMP_NUM_THREADS").value_or(0), 0,
                                      std::min(omp_get_thread_limit(), static_cast<int>(here.cores.size())));
  here.granted_cores = environment_integer("SLURM_CPUS_PER_TASK").value_or(0);
  here.node_quota = container_quota();
  here.host_cores = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
  return here;
}

Placement place(const Surroundings& own, std::span<const Surroundings> node) {
  Placement placement{choose_threads(own, node), static_cast<int>(own.cores.count()), 0, 0};
  placement.is_bound = placement.cores < own.host_cores;
  CoreSet all;
  for (const Surroundings& rank : node) {
    placement.node_threads += choose_threads(rank, node);
    all |= rank.cores;
  }
  placement.node_cores = static_cast<int>(all.count());
  if (own.node_quota > 0) placement.node_cores = std::min(placement.node_cores, own.node_quota);
  return placement;
}

std::vector<std::string> placement_warnings(std::span<const Placement> ranks) {
  std::vector<std::string> warnings;
  const auto first = [&](auto condition) { return std::find_if(ranks.begin(), ranks.end(), condition); };
  const auto is_bound_too_tightly = [](const Placement& p) { return p.is_bound && p.threads > p.cores; };
  const auto lacks_cores = [&](const Placement& p) {
    return p.node_threads > p.node_cores && !is_bound_too_tightly(p);
  };

  if (const auto bound = first(is_bound_too_tightly); bound != ranks.end()) {
    warnings.push_back(fmt::format(
        "rank {} has {} threads but is bound to {}; lower OMP_NUM_THREADS, or give each rank more cores "
        "(mpirun --bind-to none, srun --cpus-per-task={})",
        bound - ranks.begin(), bound->threads, cores_in_words(bound->cores), bound->threads));
  }
  if (const auto full = first(lacks_cores); full != ranks.end()) {
    warnings.push_back(fmt::format(
        "node {} is oversubscribed: {} threads share {}; lower OMP_NUM_THREADS or the number of ranks",
        full->host.data(), full->node_threads, cores_in_words(full->node_cores)));
  }
  if (const auto other =
          first([&](const Placement& p) { return p.instruction_set != ranks[0].instruction_set; });
      other != ranks.end()) {
    warnings.push_back(fmt::format(
        "rank 0 uses {} instructions and rank {} on {} uses {}, so last digits depend on which rank takes a "
        "task; set RAPIDIFF_SIMD to a set that all nodes have",
        ranks[0].instruction_set.data(), other - ranks.begin(), other->host.data(),
        other->instruction_set.data()));
  }
  return warnings;
}

}  // namespace rapidiff::cluster
