// A resolution that depends on the point alone, without choosing it anew for each. The parameters of the
// asymptotic state fall into fixed cells. Each cell has a resolution that was made for its centre. A point
// takes a copy of it, and refines that copy if need be; a copy that has changed serves no other point.
#include <algorithm>
#include <list>
#include <mutex>

#include "physics/evolution/faults.hpp"
#include "physics/evolution/grid_validity.hpp"
#include "physics/yields/component_yields.hpp"

namespace rapidiff::physics {
namespace {

/// The untouched resolutions of the cells that were used last. All threads share them.
class Cells {
 public:
  Cells(std::shared_ptr<const Component> component, const Parameters& origin)
      : component_(std::move(component)), origin_(origin) {}

  [[nodiscard]] const Freedoms& varied() const { return component_->varied(); }

  [[nodiscard]] Parameters centre_for(const Parameters& p) const {
    Parameters centre = origin_;
    for (const Freedom& each : component_->state().varied())
      centre[each.id] = nearest_centre(each, origin_[each.id], p[each.id]);
    return centre;
  }

  /// Null if the model cannot be computed at the centre.
  [[nodiscard]] std::unique_ptr<ComponentYields> copy(const Parameters& centre) {
    const std::shared_ptr<Cell> cell = find(centre);
    const std::lock_guard lock(cell->mutex);
    const auto in_range = [&](const Freedom& each) { return each.range.contains(centre[each.id]); };
    if (!cell->yields && std::ranges::all_of(varied(), in_range) && !find_fault(*component_, centre))
      cell->yields = make_at(centre);
    return cell->yields ? cell->yields->clone() : nullptr;
  }

  [[nodiscard]] std::unique_ptr<ComponentYields> make_at(const Parameters& p) const {
    return make_yields(*component_, p);
  }

 private:
  struct Cell {
    Parameters centre;
    std::mutex mutex;
    std::unique_ptr<const ComponentYields> yields;
  };

  std::shared_ptr<Cell> find(const Parameters& centre) {
    constexpr std::size_t most_cells = 32;
    const std::lock_guard lock(mutex_);
    const auto known =
        std::ranges::find_if(cells_, [&](const auto& cell) { return agree(varied(), cell->centre, centre); });
    if (known != cells_.end()) {
      cells_.splice(cells_.begin(), cells_, known);
    } else {
      cells_.emplace_front(std::make_shared<Cell>())->centre = centre;
      if (cells_.size() > most_cells) cells_.pop_back();
    }
    return cells_.front();
  }

  std::shared_ptr<const Component> component_;
  Parameters origin_;
  std::mutex mutex_;
  std::list<std::shared_ptr<Cell>> cells_;  ///< the latest first
};

class PointwiseYields final : public ComponentYields {
 public:
  explicit PointwiseYields(std::shared_ptr<Cells> cells) : cells_(std::move(cells)) {}

  [[nodiscard]] std::unique_ptr<ComponentYields> clone() const override {
    return std::make_unique<PointwiseYields>(cells_);
  }

  void evaluate(const Parameters& p, std::span<double> out) override {
    // A step in one parameter of a joint chi2 leaves most components where they were.
    if (last_out_.size() == out.size() && agree(cells_->varied(), p, last_)) {
      std::ranges::copy(last_out_, out.begin());
      return;
    }
    // Tables that were filled along with their derivatives differ in the last bit.
    if (last_out_.size() != out.size()) spare_.reset();
    Resolved resolved = resolve(p);
    resolved.yields->evaluate(p, out);
    if (resolved.is_as_made && !resolved.yields->moves_grids()) spare_ = std::move(resolved.yields);
    last_out_.assign(out.begin(), out.end());
    last_ = p;
  }

  bool adapt(const Parameters& /*p*/) override { return false; }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override { return resolve(p).yields->accuracy(p); }

 private:
  struct Resolved {
    std::unique_ptr<ComponentYields> yields;
    bool is_as_made = true;  ///< for its cell
  };

  Resolved resolve(const Parameters& p) {
    constexpr int most_rounds = 8;
    const Parameters centre = cells_->centre_for(p);
    Resolved resolved{std::move(spare_)};
    if (!resolved.yields || !agree(cells_->varied(), centre, centre_)) resolved.yields = cells_->copy(centre);
    centre_ = centre;
    if (!resolved.yields) resolved = {cells_->make_at(p), false};
    for (int round = 0; round < most_rounds && resolved.yields->adapt(p); ++round)
      resolved.is_as_made = false;
    return resolved;
  }

  std::shared_ptr<Cells> cells_;
  std::unique_ptr<ComponentYields> spare_;  ///< a copy for the cell at `centre_`, or null
  Parameters centre_, last_;
  std::vector<double> last_out_;
};

}  // namespace

std::unique_ptr<ComponentYields> make_pointwise_yields(std::shared_ptr<const Component> component,
                                                       const Parameters& origin) {
  return std::make_unique<PointwiseYields>(std::make_shared<Cells>(std::move(component), origin));
}

}  // namespace rapidiff::physics
