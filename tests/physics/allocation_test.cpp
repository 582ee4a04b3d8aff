#include <gtest/gtest.h>

#include <cstdlib>
#include <new>

#include "physics/published.hpp"

namespace {

thread_local std::size_t allocations = 0;

void* counted(std::size_t size, std::size_t alignment) {
  ++allocations;
  void* memory = std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

// These replace the allocator of the whole test program. Inlined, they would look to GCC like new with free.
void* operator new(std::size_t size) { return counted(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return counted(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace rapidiff::physics {
namespace {

TEST(YieldModel, AnEvaluationAllocatesNothing) {
  using enum Parameter;
  const std::vector<Bin> bins{{Observable::dN_deta, {0, 1}}, {Observable::d2N_deta_dpT, {1, 2}, {2, 3}}};
  const std::vector<Varied> varied{{N}, {D_dt}, {alpha}, {T_hat}, {b}, {cd}, {Q0sq}, {y_s}};
  const std::vector<double> first{17000, 1, -1, 0.5, 9, 0.3, 0.3, 7.5};
  const std::vector<double> second{18000, 2, 0.5, 0.6, 12, 2, 0.2, 7.2};
  std::vector<double> yields(bins.size());
  std::vector<double> jacobian(bins.size() * varied.size());
  for (const Method method : {Method::polynomial, Method::elements}) {
    Parameters given = published_row();
    given[qg_N] = method == Method::elements ? 900 : 0;
    given[qg_D_dt] = 0.4;
    const std::size_t at_start = allocations;
    YieldModel model(lead_collision(method), bins, std::vector(3, given), varied);
    model.evaluate(first, yields, jacobian);  // sizes the thread's workspaces
    const std::size_t before = allocations;
    model.evaluate(second, yields);
    model.evaluate(second, yields, jacobian);
    EXPECT_EQ(allocations - before, 0);
    EXPECT_GT(before, at_start);
    EXPECT_GT(yields[0], 0);
  }
}

TEST(YieldModel, AFittedThicknessInAMovingFrameAllocatesNothing) {
  const std::vector<Bin> bins{{.rapidity = {0, 1}, .y_shift = 0.465}};
  YieldModel model(proton_lead_collision(Method::elements), bins, std::vector(3, published_row()),
                   std::vector<Varied>{{find_parameter("thickness_target").value()}});
  double thickness = 5;
  double yield = 0;
  double derivative = 0;
  model.evaluate({&thickness, 1}, {&yield, 1}, {&derivative, 1});
  const std::size_t before = allocations;
  thickness = 3;
  model.evaluate({&thickness, 1}, {&yield, 1}, {&derivative, 1});
  EXPECT_EQ(allocations - before, 0);
  EXPECT_GT(yield, 0);
}

}  // namespace
}  // namespace rapidiff::physics
