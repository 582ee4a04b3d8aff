#include <fmt/format.h>

#include <algorithm>

#include "job/commands/subject.hpp"
#include "rapidiff/inference/profile.hpp"
#include "rapidiff/job/results_access.hpp"

namespace rapidiff::job {
namespace {

void write_curve(const Subject& subject, const std::string& path, std::size_t k,
                 const inference::Profile& profile) {
  std::vector<double> values, rises;
  std::vector<std::int64_t> origins;
  for (const inference::ProfilePoint& point : profile.points) {
    values.push_back(point.value);
    rises.push_back(point.rise);
    origins.push_back(static_cast<std::int64_t>(point.minimum));
  }
  Results& results = subject.results;
  put_vector(results, path + "/value", values, {subject.units(k), "values at which the parameter was fixed"});
  put_vector(results, path + "/delta_chi2", rises,
             {"1", "chi2, minimised over the others, less the best chi2"});
  put_integers(results, path + "/minimum", origins,
               {"1",
                "row of minima/ from which each point was reached; an index past the last row marks a region "
                "of low chi2 without a local minimum"});
  results.groups[path]["best"] = subject.fit.minima.front().x[k];
}

void write_intervals(const Subject& subject, const std::string& path, std::size_t k,
                     const inference::Profile& profile) {
  std::vector<double> ends;
  std::vector<std::int64_t> open, gaps;
  for (const inference::ProfileInterval& interval : profile.intervals) {
    ends.insert(ends.end(), {interval.lower, interval.upper});
    open.insert(open.end(), {interval.lower_open, interval.upper_open});
    gaps.push_back(interval.has_gap);
  }
  Results& results = subject.results;
  const std::vector<std::size_t> shape{profile.intervals.size(), 2};
  put_array(results, path + "/intervals", ends, shape,
            {subject.units(k), "lower and upper end at delta chi2 = 1 (first row) and 4"});
  put_integers(results, path + "/open", open,
               {"1", "1 where that end of the interval is the parameter's bound"})
      .shape = shape;
  put_integers(results, path + "/gap", gaps,
               {"1", "1 where the profile exceeds the level inside the interval"});
}

/// Returns whether the profile fell below the best minimum.
bool judge_profile(const Subject& subject, const std::string& name, const inference::Profile& profile) {
  if (!profile.converged) {
    subject.warn(fmt::format(
        "the profile of {} is not reliable: a fit along it did not converge, or chi2 jumps", name));
  }
  const auto lowest = std::min_element(profile.points.begin(), profile.points.end(),
                                       [](const auto& a, const auto& b) { return a.rise < b.rise; });
  const bool found_lower = lowest->rise < -0.03;
  if (found_lower) {
    subject.warn(fmt::format(
        "the profile of {0} found a chi2 that is {1:.3g} below the best start's, at {0} = {2:.5g}; "
        "raise fit.starts",
        name, -lowest->rise, lowest->value));
  }
  return found_lower;
}

}  // namespace

void write_profiles(const Subject& subject, std::span<const std::size_t> parameters) {
  const FitGroup& group = subject.fit.group;
  const auto profiles = inference::profiles(subject.fit.minima, parameters, subject.runner("profile"));
  std::vector<std::string> names;
  bool found_lower = false;
  for (std::size_t p = 0; p < parameters.size(); ++p) {
    names.push_back(group.names[parameters[p]]);
    const std::string path = group.path + "/profiles/" + names.back();
    write_curve(subject, path, parameters[p], profiles[p]);
    write_intervals(subject, path, parameters[p], profiles[p]);
    found_lower = judge_profile(subject, names.back(), profiles[p]) || found_lower;
  }
  subject.results.groups[group.path + "/profiles"] = {{"names", names},
                                                      {"found_lower", std::int64_t{found_lower}}};
}

void write_contours(const Subject& subject, std::span<const inference::ParameterPair> pairs) {
  const FitGroup& group = subject.fit.group;
  Results& results = subject.results;
  const auto contours = inference::contours(subject.fit.minima, pairs, subject.runner("contour"));
  for (std::size_t p = 0; p < pairs.size(); ++p) {
    const std::vector<inference::Ring>& rings = contours[p].rings;
    std::vector<double> points, levels;
    std::vector<std::int64_t> origins;
    for (const inference::Ring& ring : rings) {
      for (const auto& point : ring.points) points.insert(points.end(), point.begin(), point.end());
      levels.push_back(ring.level);
      origins.push_back(static_cast<std::int64_t>(ring.minimum));
    }
    const std::string path = fmt::format("{}/contours/{}", group.path, p);
    const std::vector<std::string> names{group.names[pairs[p][0]], group.names[pairs[p][1]]};
    put_array(results, path + "/rings", points, {rings.size(), rings.front().points.size(), 2},
              {subject.units(pairs[p][0]) + ", " + subject.units(pairs[p][1]),
               "closed lines of equal chi2, minimised over the other parameters: ring, point, parameter"});
    put_vector(results, path + "/level", levels, {"1", "delta chi2 of each ring"});
    put_integers(results, path + "/minimum", origins, {"1", "row of minima/ that each ring surrounds"});
    results.groups[path]["names"] = names;
    if (!contours[p].converged) {
      subject.warn(fmt::format(
          "the contour of {} and {} is not reliable: a fit along it did not converge, or chi2 jumps",
          names[0], names[1]));
    }
  }
}

}  // namespace rapidiff::job
