#include "inference/uncertainty/plan.hpp"

#include <array>
#include <stdexcept>

#include "rapidiff/inference/runner.hpp"

namespace rapidiff::inference {

Writer& Writer::number(double value) {
  packed.push_back(value);
  return *this;
}

Writer& Writer::numbers(std::span<const double> values) {
  count(values.size());
  packed.insert(packed.end(), values.begin(), values.end());
  return *this;
}

std::uint64_t Reader::seed() {
  const std::uint64_t high = count();
  return high << 32 | count();
}

std::vector<double> Reader::numbers() {
  const auto values = take(count());
  return {values.begin(), values.end()};
}

std::span<const double> Reader::take(std::size_t size) {
  if (size > rest_.size()) throw std::invalid_argument("a plan or a task's result ends too early");
  const auto taken = rest_.first(size);
  rest_ = rest_.subspan(size);
  return taken;
}

void read_draw(Reader& reader, Samples& samples) {
  const std::vector<double> x = reader.numbers();
  samples.parameters = x.size();
  samples.x.insert(samples.x.end(), x.begin(), x.end());
  samples.chi2.push_back(reader.number());
  samples.minimum.push_back(reader.count());
}

Writer begin_plan(Analysis analysis, std::span<const Minimum> minima) {
  Writer plan;
  plan.count(static_cast<std::size_t>(analysis)).count(minima.size());
  for (const Minimum& minimum : minima) plan.numbers(minimum.x).number(minimum.chi2);
  return plan;
}

std::span<const Minimum> minima_within(std::span<const Minimum> minima, double rise) {
  if (minima.empty()) throw std::invalid_argument("uncertainties need a minimum");
  std::size_t count = 1;
  while (count < minima.size() && count < 8 && minima[count].chi2 - minima[0].chi2 < rise) ++count;
  return minima.first(count);
}

Task prepare_tasks(const Problem& problem, std::span<const double> plan) {
  constexpr std::array<TaskBody*, 4> bodies{profile_task, contour_task, bootstrap_task, mcmc_task};
  const auto numbers = std::make_shared<const std::vector<double>>(plan.begin(), plan.end());
  Reader reader(*numbers);
  TaskBody* const body = bodies.at(reader.count());
  std::vector<Minimum> minima(reader.count());
  const std::shared_ptr<Problem> prototype = problem.clone();
  for (Minimum& minimum : minima) {
    minimum.x = reader.numbers();
    minimum.chi2 = reader.number();
  }
  // The best comes last, in case a problem resolves only its latest point.
  for (auto minimum = minima.rbegin(); minimum != minima.rend(); ++minimum) prototype->adapt(minimum->x);
  // `numbers` is captured because the reader points into it.
  return [numbers, reader, body, minima, prototype](std::size_t index) {
    return body(*prototype->clone(), minima, reader, index);
  };
}

Runner serial_runner(const Problem& problem) {
  return [&problem](const std::vector<double>& plan, std::size_t count) {
    const Task task = prepare_tasks(problem, plan);
    std::vector<std::vector<double>> results(count);
    for (std::size_t index = 0; index < count; ++index) results[index] = task(index);
    return results;
  };
}

}  // namespace rapidiff::inference
