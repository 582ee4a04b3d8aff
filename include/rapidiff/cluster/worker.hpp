#pragma once

#include <functional>
#include <string>

#include "rapidiff/cluster/layout.hpp"
#include "rapidiff/cluster/world.hpp"
#include "rapidiff/job/tasks.hpp"

namespace rapidiff::cluster {

/// Turns the inputs that the master sends into a factory, which must own what its tasks use.
using FactoryLoader = std::function<job::TaskFactory(const std::string& inputs)>;

/// The whole life of a rank other than 0: computes what the master asks for, and returns its exit status.
/// It prints nothing; errors and stop signals go to the master.
[[nodiscard]] int serve(World& world, const Layout& layout, const FactoryLoader& load);

}  // namespace rapidiff::cluster
