// A resolution that depends on the point alone, without choosing it anew for each. The parameters of the
// asymptotic state fall into fixed cells. Each cell has a resolution that was made for its centre. A point
// takes a copy of it, and refines that copy if need be; a copy that has changed serves no other point.
// What is kept from call to call therefore changes the time, and never the result.
#include <algorithm>
#include <atomic>
#include <list>
#include <mutex>

#include "physics/evolution/faults.hpp"
#include "physics/evolution/grid_validity.hpp"
#include "physics/yields/component_yields.hpp"

namespace rapidiff::physics {
namespace {

/// The values of the state's varied parameters at the centre of a cell.
using Centre = std::vector<double>;

/// The untouched resolutions of the cells that were used last. All threads share them.
class Cells {
 public:
  Cells(std::shared_ptr<const Component> component, const Parameters& origin)
      : component_(std::move(component)),
        origin_(origin),
        weight_(std::isfinite(origin[Parameter::Dperp_dt]) ? weight_in_2d : 1) {}
  ~Cells() { total_weight -= weight_ * cells_.size(); }
  Cells(const Cells&) = delete;
  Cells& operator=(const Cells&) = delete;

  [[nodiscard]] const Component& component() const { return *component_; }

  void find_centre(const Parameters& p, Centre& centre) const {
    centre.clear();
    for (const Freedom& each : component_->state().varied())
      centre.push_back(nearest_centre(each, origin_[each.id], p[each.id]));
  }

  /// Null if the model cannot be computed at the centre.
  [[nodiscard]] std::unique_ptr<ComponentYields> copy(const Centre& centre) {
    const std::shared_ptr<Cell> cell = find(centre);
    const std::lock_guard lock(cell->mutex);
    if (!cell->yields) cell->yields = make_at(centre);
    return cell->yields ? cell->yields->clone() : nullptr;
  }

 private:
  struct Cell {
    Centre centre;
    std::mutex mutex;
    std::unique_ptr<const ComponentYields> yields;
  };

  // A cell of the paper's fits takes a quarter of a MB, and their bounds hold 150 for each species.
  static constexpr std::size_t always_kept = 4, most_weight = 512, weight_in_2d = 64;
  static inline std::atomic<std::size_t> total_weight = 0;  ///< of the process

  [[nodiscard]] std::unique_ptr<ComponentYields> make_at(const Centre& centre) const {
    Parameters p = origin_;
    for (std::size_t k = 0; k < centre.size(); ++k) p[component_->state().varied()[k].id] = centre[k];
    const auto in_range = [&](const Freedom& each) { return each.range.contains(p[each.id]); };
    if (!std::ranges::all_of(component_->varied(), in_range) || find_fault(*component_, p)) return nullptr;
    return make_yields(*component_, p);
  }

  std::shared_ptr<Cell> find(const Centre& centre) {
    const std::lock_guard lock(mutex_);
    if (const auto known = std::ranges::find(cells_, centre, &Cell::centre); known != cells_.end()) {
      cells_.splice(cells_.begin(), cells_, known);
      return cells_.front();
    }
    cells_.emplace_front(std::make_shared<Cell>())->centre = centre;
    for (total_weight += weight_; total_weight > most_weight && cells_.size() > always_kept;
         total_weight -= weight_)
      cells_.pop_back();
    return cells_.front();
  }

  std::shared_ptr<const Component> component_;
  Parameters origin_;
  std::size_t weight_;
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
    if (last_out_.size() == out.size() && agree(cells_->component().varied(), p, last_)) {
      std::ranges::copy(last_out_, out.begin());
      return;
    }
    // Tables that were filled along with their derivatives differ in the last bit.
    if (last_out_.size() != out.size()) spares_.clear();
    Resolved resolved = resolve(p);
    resolved.yields->evaluate(p, out);
    has_diverged_ = resolved.yields->has_diverged();
    if (resolved.is_as_made && !resolved.yields->moves_grids()) keep(std::move(resolved.yields));
    last_out_.assign(out.begin(), out.end());
    last_ = p;
  }

  bool adapt(const Parameters& /*p*/) override { return false; }
  [[nodiscard]] bool has_diverged() const override { return has_diverged_; }

  [[nodiscard]] Accuracy accuracy(const Parameters& p) override { return resolve(p).yields->accuracy(p); }

 private:
  struct Resolved {
    std::unique_ptr<ComponentYields> yields;
    bool is_as_made = true;  ///< for its cell
  };

  struct Spare {
    Centre centre;
    std::unique_ptr<ComponentYields> yields;  ///< null while it is in use, or once it has changed
  };

  Resolved resolve(const Parameters& p) {
    constexpr int most_rounds = 8;
    cells_->find_centre(p, centre_);
    const auto spare = std::ranges::find(spares_, centre_, &Spare::centre);
    Resolved resolved{spare != spares_.end() && spare->yields ? std::move(spare->yields)
                                                              : cells_->copy(centre_)};
    if (!resolved.yields) resolved = {make_yields(cells_->component(), p), false};
    for (int round = 0; round < most_rounds && resolved.yields->adapt(p); ++round)
      resolved.is_as_made = false;
    return resolved;
  }

  /// A sampler's points lie on both sides of a few borders between cells.
  void keep(std::unique_ptr<ComponentYields> yields) {
    constexpr std::size_t most_spares = 4;
    auto spare = std::ranges::find(spares_, centre_, &Spare::centre);
    if (spare == spares_.end()) spare = spares_.insert(spares_.end(), {centre_, nullptr});
    spare->yields = std::move(yields);
    spares_.splice(spares_.begin(), spares_, spare);
    if (spares_.size() > most_spares) spares_.pop_back();
  }

  std::shared_ptr<Cells> cells_;
  std::list<Spare> spares_;  ///< this thread's copies, the latest first
  Centre centre_;            ///< of the last resolve()
  Parameters last_;
  std::vector<double> last_out_;
  bool has_diverged_ = false;
};

}  // namespace

std::unique_ptr<ComponentYields> make_pointwise_yields(std::shared_ptr<const Component> component,
                                                       const Parameters& origin) {
  return std::make_unique<PointwiseYields>(std::make_shared<Cells>(std::move(component), origin));
}

}  // namespace rapidiff::physics
