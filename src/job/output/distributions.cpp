#include "job/output/array_axis.hpp"
#include "job/tasks/solution_task.hpp"

namespace rapidiff::job {
namespace {

std::vector<double> joined_rows(const std::vector<std::vector<double>>& rows) {
  std::vector<double> all;
  for (const std::vector<double>& row : rows) all.insert(all.end(), row.begin(), row.end());
  return all;
}

}  // namespace

void write_distributions(ComponentSolution solution, const OutputConfig& output, const std::string& path,
                         Results& results) {
  physics::SourceSolution& f = solution.f;
  const auto put = [&](const char* name, std::vector<double> values, const char* description,
                       const ArrayAxes& axes = {}, const char* units = "1") {
    if (values.empty()) return;
    if (axes.empty()) {
      put_vector(results, path + "/" + name, std::move(values), {units, description});
    } else {
      put_array(results, path + "/" + name, std::move(values), axes, {units, description});
    }
  };
  results.groups[path] = {{"error", f.error},
                          {"minimum", f.minimum},
                          {"mean_y", f.mean_y},
                          {"unknowns", std::int64_t{f.unknowns}},
                          {"tolerance_met", std::int64_t{f.tolerance_met ? 1 : 0}}};
  if (!output.distributions) return;
  const ArrayAxis y{"y", f.y, {"1", "Rapidity"}};
  put("f_initial", f.f_initial, "Density in y at t = 0", {y});
  put("f_final", f.f_final, "Density in y at t = 1", {y});
  put("f_eq", f.f_eq, "Asymptotic density in y", {y});
  put("drift", f.drift, "Drift in y, times the collision's duration", {y});
  put("eigenvalues", f.eigenvalues, "Eigenvalues of the Fokker-Planck operator, from 0 upwards");
  put("coefficients", f.coefficients, "Coefficients c_m of the initial density");

  const ArrayAxis h{"h", f.h, {"1", "Transverse rapidity asinh(pT/m)"}};
  put("f_h_initial", f.f_h_initial, "Density in h at t = 0", {h});
  put("f_h_final", f.f_h_final, "Density in h at t = 1", {h});
  put("f_joint_initial", std::move(f.f_joint_initial), "Density in (h, y) at t = 0, one row for each h",
      {h, y});
  put("f_joint_final", std::move(f.f_joint_final), "Density in (h, y) at t = 1, one row for each h", {h, y});

  const ArrayAxis times{
      "times", output.times, {"1", "Times of the snapshots, over the collision's duration"}};
  put("snapshots", joined_rows(f.snapshots), "Density in y, one row for each time", {times, y});
  put("snapshot_errors", f.snapshot_errors, "Estimated error of each snapshot, over its peak", {times});
  put("joint_snapshots", joined_rows(f.joint_snapshots), "Density in (h, y) at each time", {times, h, y});

  const ArrayAxis alphas{
      "alphas", {drift_alphas.begin(), drift_alphas.end()}, {"1", "alpha of each row of drift_by_alpha"}};
  put("drift_by_alpha", solution.drift_by_alpha, "Drift in y at D_dt = 1", {alphas, y});

  const ArrayAxis T{"T", output.temperatures, {"GeV", "Temperature of each row"}};
  put("asymptotic/f_y", solution.f_y_by_T, "Asymptotic density in y",
      {T, {"y", solution.marginal_y, y.meaning}});
  put("asymptotic/f_pT", solution.f_pT_by_T, "Asymptotic density in pT",
      {T, {"pT", solution.marginal_pT, {"GeV", "Transverse momentum"}}}, "1/GeV");
}

}  // namespace rapidiff::job
