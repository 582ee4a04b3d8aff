#include "job/record/solution_task.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

std::vector<double> joined_rows(const std::vector<std::vector<double>>& rows) {
  std::vector<double> all;
  for (const std::vector<double>& row : rows) all.insert(all.end(), row.begin(), row.end());
  return all;
}

}  // namespace

void record_distributions(ComponentSolution solution, const OutputConfig& output, const std::string& path,
                          Results& results) {
  physics::SourceSolution& f = solution.f;
  const auto put = [&](const char* name, std::vector<double> values, const char* description,
                       std::vector<std::size_t> shape = {}, const char* units = "1") {
    if (values.empty()) return;
    if (shape.empty()) shape = {values.size()};
    put_array(results, path + "/" + name, std::move(values), std::move(shape), {units, description});
  };
  const std::size_t ny = f.y.size();
  const std::size_t nh = f.h.size();
  results.groups[path] = {{"error", f.error},
                          {"minimum", f.minimum},
                          {"mean_y", f.mean_y},
                          {"unknowns", std::int64_t{f.unknowns}},
                          {"tolerance_met", std::int64_t{f.tolerance_met ? 1 : 0}}};
  put("y", f.y, "Rapidity");
  put("f_initial", f.f_initial, "Density in y at t = 0");
  put("f_final", f.f_final, "Density in y at t = 1");
  put("f_eq", f.f_eq, "Asymptotic density in y");
  put("drift", f.drift, "Drift in y, times the collision's duration");
  put("eigenvalues", f.eigenvalues, "Eigenvalues of the Fokker-Planck operator, from 0 upwards");
  put("coefficients", f.coefficients, "Coefficients c_m of the initial density");
  put("h", f.h, "Transverse rapidity asinh(pT/m)");
  put("f_h_initial", f.f_h_initial, "Density in h at t = 0");
  put("f_h_final", f.f_h_final, "Density in h at t = 1");
  put("f_joint_initial", std::move(f.f_joint_initial), "Density in (h, y) at t = 0, one row for each h",
      {nh, ny});
  put("f_joint_final", std::move(f.f_joint_final), "Density in (h, y) at t = 1, one row for each h",
      {nh, ny});

  const std::size_t times = output.times.size();
  put("times", output.times, "Times of the snapshots, over the collision's duration");
  put("snapshots", joined_rows(f.snapshots), "Density in y, one row for each time", {times, ny});
  put("snapshot_errors", f.snapshot_errors, "Estimated error of each snapshot, over its peak");
  put("joint_snapshots", joined_rows(f.joint_snapshots), "Density in (h, y) at each time", {times, nh, ny});

  if (!solution.drift_by_alpha.empty()) {
    put("alphas", {drift_alphas.begin(), drift_alphas.end()}, "alpha of each row of drift_by_alpha");
    put("drift_by_alpha", solution.drift_by_alpha, "Drift in y at D_dt = 1", {drift_alphas.size(), ny});
  }
  const std::size_t rows = output.temperatures.size();
  if (rows == 0) return;
  put("asymptotic/T", output.temperatures, "Temperature of each row", {}, "GeV");
  put("asymptotic/y", solution.marginal_y, "Rapidity");
  put("asymptotic/f_y", solution.f_y_by_T, "Asymptotic density in y", {rows, solution.marginal_y.size()});
  if (solution.f_pT_by_T.empty()) return;
  put("asymptotic/pT", solution.marginal_pT, "Transverse momentum", {}, "GeV");
  put("asymptotic/f_pT", solution.f_pT_by_T, "Asymptotic density in pT", {rows, solution.marginal_pT.size()},
      "1/GeV");
}

}  // namespace rapidiff::job
