#include "rapidiff/job/interruption.hpp"

#include <utility>

namespace rapidiff::job {
namespace {

thread_local const StopCheck* innermost_check = nullptr;

}  // namespace

StopCheck::StopCheck(std::function<bool()> is_wanted)
    : is_wanted_(std::move(is_wanted)), outer_(std::exchange(innermost_check, this)) {}

StopCheck::~StopCheck() { innermost_check = outer_; }

void stop_if_asked() {
  if (innermost_check != nullptr && innermost_check->is_wanted_()) throw Interrupted();
}

}  // namespace rapidiff::job
