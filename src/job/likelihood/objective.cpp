#include "job/likelihood/objective.hpp"

#include <algorithm>
#include <set>

#include "rapidiff/job/interruption.hpp"

namespace rapidiff::job {

/// What all clones share.
struct Objective::Layout {
  ParameterMap map;
  std::vector<std::size_t> unknowns;
  std::vector<std::size_t> moved{};  ///< the slots that depend on them, each after its sources
  std::vector<std::optional<std::size_t>> column{};  ///< for each unknown of the job, its place in x
  inference::Bounds bounds{};

  struct PriorRow {
    std::size_t k, row;
    Prior prior;
  };
  std::vector<PriorRow> priors{};
  std::vector<std::size_t> block_start{0};  ///< the first row of each block, then that of the common pulls
  std::vector<inference::Rows> rows_of{};
  std::vector<std::size_t> column_start{0};

  /// Where the Jacobian holds d r_row / d x_k.
  [[nodiscard]] std::size_t entry(std::size_t k, std::size_t row) const {
    return column_start[k] + (row - rows_of[k].first);
  }
};

Objective::Objective(const Job& job, const ParameterMap& map, const FitGroup& group,
                     std::span<const double> inputs, physics::Resolution resolution)
    : unknowns_(map.initial()),
      data_(fitted_sets(job, group.collisions)),
      pull_column_(data_.common_pulls().size()) {
  scatter(inputs, group.inputs, unknowns_);
  values_ = map.resolve(unknowns_);

  auto layout = std::make_shared<Layout>(Layout{map, group.unknowns});
  for (const std::size_t c : group.collisions) {
    const std::vector<physics::Bin> bins = fitted_bins(job, c);
    const std::vector<std::size_t> varied = map.moved_by(c, group.unknowns);
    using Buffer = std::vector<double>;
    parts_.push_back({map.model(c, bins, values_, varied, resolution), varied, Buffer(varied.size()),
                      Buffer(bins.size() * varied.size()), Buffer(data_.residuals(parts_.size()).size())});
  }
  for (std::size_t s = 0; s < map.slots().size(); ++s) {
    const Slot& slot = map.slots()[s];
    if (depends_on(slot, group.unknowns)) layout->moved.push_back(s);
  }
  layout->column.resize(unknowns_.size());
  for (std::size_t k = 0; k < group.unknowns.size(); ++k) {
    const Free& free = map.unknowns()[group.unknowns[k]].free;
    layout->column[group.unknowns[k]] = k;
    layout->bounds.lower.push_back(free.min);
    layout->bounds.upper.push_back(free.max);
  }
  lay_out_rows(*layout);
  layout_ = std::move(layout);
}

void Objective::lay_out_rows(Layout& layout) const {
  // The blocks that depend on each unknown. One that has only its prior goes with the last block.
  const std::size_t blocks = std::max<std::size_t>(parts_.size(), 1);
  std::vector<std::set<std::size_t>> reached(layout.unknowns.size());
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    for (const std::size_t slot : parts_[p].varied) {
      for (const std::size_t u : layout.map.slots()[slot].depends) {
        if (const std::optional<std::size_t> k = layout.column[u]) reached[*k].insert(p);
      }
    }
  }
  for (std::set<std::size_t>& each : reached) {
    if (each.empty()) each.insert(blocks - 1);
  }
  for (std::size_t p = 0, row = 0; p < blocks; ++p) {
    if (p < parts_.size()) row += data_.residuals(p).size();
    for (std::size_t k = 0; k < reached.size(); ++k) {
      const std::optional<Prior>& prior = layout.map.unknowns()[layout.unknowns[k]].free.prior;
      if (prior && *reached[k].rbegin() == p) layout.priors.push_back({k, row++, *prior});
    }
    layout.block_start.push_back(row);
  }
  // A common pull can undo most of what an unknown does if that reaches all its collisions. Such an unknown
  // is given all rows, for which the normal matrix is formed without that cancellation.
  std::vector<std::set<std::size_t>> pulled(coupling_count());
  for (std::size_t l = 0; l < pulled.size(); ++l) {
    for (std::size_t p = 0; p < parts_.size(); ++p) {
      if (!data_.response(p, l).empty()) pulled[l].insert(p);
    }
  }
  for (const std::set<std::size_t>& each : reached) {
    inference::Rows rows{layout.block_start[*each.begin()], layout.block_start[*each.rbegin() + 1]};
    if (std::ranges::any_of(pulled, [&](const auto& parts) { return std::ranges::includes(each, parts); }))
      rows = {0, layout.block_start.back() + coupling_count()};
    layout.rows_of.push_back(rows);
    layout.column_start.push_back(layout.column_start.back() + layout.rows_of.back().size() +
                                  coupling_count());
  }
}

std::unique_ptr<inference::Problem> Objective::clone() const { return std::make_unique<Objective>(*this); }

const inference::Bounds& Objective::bounds() const { return layout_->bounds; }

std::size_t Objective::residual_count() const { return layout_->block_start.back() + coupling_count(); }

inference::Rows Objective::rows_of(std::size_t k) const { return layout_->rows_of[k]; }

void Objective::move_to(std::span<const double> x) {
  scatter(x, layout_->unknowns, unknowns_);
  for (const std::size_t slot : layout_->moved) layout_->map.update(slot, unknowns_, values_);
  for (Part& part : parts_) {
    for (std::size_t k = 0; k < part.varied.size(); ++k) {
      const double value = values_.value[part.varied[k]];
      part.up_to_date = part.up_to_date && part.x[k] == value;
      part.x[k] = value;
    }
  }
}

void Objective::add_jacobian(std::size_t p, std::span<double> jacobian) {
  Part& part = parts_[p];
  const std::size_t bins = data_.model(p).size();
  for (std::size_t k = 0; k < part.varied.size(); ++k) {
    data_.differentiate(p, std::span(part.yield_jacobian).subspan(k * bins, bins), part.column, pull_column_);
    const Slot& slot = layout_->map.slots()[part.varied[k]];
    for (std::size_t j = 0; j < slot.depends.size(); ++j) {
      const std::optional<std::size_t> column = layout_->column[slot.depends[j]];
      const double weight = values_.gradient(slot)[j];
      if (!column || weight == 0) continue;
      const auto add = [&](const std::vector<double>& terms, std::size_t first) {
        for (std::size_t i = 0; i < terms.size(); ++i) jacobian[first + i] += weight * terms[i];
      };
      add(part.column, layout_->entry(*column, layout_->block_start[p]));
      add(pull_column_, layout_->entry(*column, layout_->rows_of[*column].end));
    }
  }
}

void Objective::write_responses(std::span<double> jacobian) const {
  for (std::size_t l = 0; l < coupling_count(); ++l) {
    const std::span<double> column = jacobian.subspan(layout_->column_start.back() + l * residual_count());
    for (std::size_t p = 0; p < parts_.size(); ++p)
      std::ranges::copy(data_.response(p, l), &column[layout_->block_start[p]]);
    column[layout_->block_start.back() + l] = 1;
  }
}

void Objective::evaluate(std::span<const double> x, std::span<double> residuals, std::span<double> jacobian) {
  stop_if_asked();
  move_to(x);
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    Part& part = parts_[p];
    // The Hessian moves one parameter at a time, which leaves most collisions of a joint fit as they were.
    if (jacobian.empty() || !part.up_to_date) {
      part.model.evaluate(part.x, data_.model(p),
                          jacobian.empty() ? std::span<double>() : part.yield_jacobian);
      part.up_to_date = !jacobian.empty();
    }
  }
  data_.evaluate();
  for (std::size_t p = 0; p < parts_.size(); ++p)
    std::ranges::copy(data_.residuals(p), &residuals[layout_->block_start[p]]);
  std::ranges::copy(data_.common_pulls(), residuals.subspan(layout_->block_start.back()).begin());
  if (!jacobian.empty()) {
    std::ranges::fill(jacobian, 0.0);
    for (std::size_t p = 0; p < parts_.size(); ++p) add_jacobian(p, jacobian);
    write_responses(jacobian);
  }
  for (const auto& [k, row, prior] : layout_->priors) {
    residuals[row] = (prior.mean - x[k]) / prior.sigma;
    if (!jacobian.empty()) jacobian[layout_->entry(k, row)] = -1 / prior.sigma;
  }
}

bool Objective::is_valid(std::span<const double> x) {
  move_to(x);
  return std::all_of(parts_.begin(), parts_.end(), [](Part& part) { return part.model.is_valid(part.x); });
}

bool Objective::has_diverged() const {
  return std::ranges::any_of(parts_, [](const Part& part) { return part.model.has_diverged(); });
}

bool Objective::adapt(std::span<const double> x) {
  move_to(x);
  bool changed = false;
  for (Part& part : parts_) {
    changed = part.model.adapt(part.x) || changed;
    part.up_to_date = false;
  }
  return changed;
}

GroupStage::GroupStage(const Job& job, const Stage& stage)
    : map(job.config),
      group(group_of(job, map, stage)),
      inputs(stage.arguments.data(), stage.arguments.data() + group.inputs.size()),
      further_arguments(stage.arguments.data() + inputs.size(),
                        stage.arguments.data() + stage.arguments.size()),
      objective(job, map, group, inputs) {}

}  // namespace rapidiff::job
