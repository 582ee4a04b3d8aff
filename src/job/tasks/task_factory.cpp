#include <map>
#include <stdexcept>
#include <string_view>

#include "job/commands/study.hpp"
#include "job/commands/uncertainty.hpp"
#include "job/tasks/bands.hpp"
#include "job/tasks/fit_tasks.hpp"
#include "job/tasks/orientation.hpp"
#include "job/tasks/rapidity_loss.hpp"
#include "job/tasks/solution_task.hpp"
#include "rapidiff/job/commands.hpp"

namespace rapidiff::job {

TaskFactory task_factory(const Job& job) {
  using Prepare = TaskFunction (*)(const Job&, const Stage&);
  // One row for each Stage::kind.
  static const std::map<std::string_view, Prepare> kinds = {
      {"solution", solution_tasks},
      {"convergence", convergence_tasks},
      {"start", start_tasks},
      {"hessian", hessian_tasks},
      {"band", band_tasks},
      {"profile", uncertainty_tasks},
      {"contour", uncertainty_tasks},
      {"bootstrap", uncertainty_tasks},
      {"mcmc", uncertainty_tasks},
      {"mirror", mirror_tasks},
      {"rapidity loss", rapidity_loss_tasks},
  };
  return [&job](const Stage& stage) {
    const auto kind = kinds.find(stage.kind);
    if (kind == kinds.end()) throw std::logic_error("unknown kind of task '" + stage.kind + "'");
    return kind->second(job, stage);
  };
}

}  // namespace rapidiff::job
