#include <algorithm>

#include "numerics/lanes.hpp"
#include "numerics/parallel.hpp"
#include "solver/element_system.hpp"

namespace rapidiff::solver::element {
namespace {

/// Turns the values of one block, which run through each element's nodes, into one lane for each node.
VectorBlock by_node(std::span<const double> values, std::size_t block) {
  VectorBlock lanes{};
  const std::size_t first = block * block_size * functions;
  const std::size_t elements = std::min<std::size_t>(block_size, (values.size() - first) / functions);
  for (std::size_t e = 0; e < elements; ++e) {
    for (int q = 0; q < functions; ++q) lanes[q].of[e] = values[first + e * functions + q];
  }
  return lanes;
}

}  // namespace

void half_widths(const numerics::PanelGrid& grid, std::span<Lane> out) {
  for (std::size_t e = 0; e < out.size() * block_size; ++e) {
    out[e / block_size].of[e % block_size] = e < grid.panels() ? grid.width(e) / 2 : 1;
  }
}

void assemble(std::span<const Lane> half_width, std::span<const double> diffusion,
              std::span<const double> advection, std::span<MatrixBlock> stiffness) {
  using numerics::load;
  const Samples& phi = samples();
  const std::vector<double>& weights = numerics::gauss_legendre(functions).weights;
  numerics::parallel_for(stiffness.size(), 128 * diffusion.size(), [&](std::size_t block) {
    const VectorBlock d = by_node(diffusion, block);
    const VectorBlock v = by_node(advection, block);
    numerics::vectorised([&]<int W>() {
      for (int e = 0; e < block_size && (block * block_size + e) * functions < diffusion.size(); e += W) {
        const numerics::Vec<W> stretch = 1 / load<W>(half_width[block].of + e);
        for (int b = 0; b < functions; ++b) {
          numerics::Vec<W> column[functions] = {};
          for (int q = 0; q < functions; ++q) {
            const auto flux = weights[q] * (phi.slope[b][q] * stretch * load<W>(d[q].of + e) +
                                            phi.value[b][q] * load<W>(v[q].of + e));
            for (int a = 0; a < right; ++a) column[a] += phi.slope[a][q] * flux;
          }
          column[right] = -column[left];  // what leaves one edge arrives at the other
          for (int a = 0; a < functions; ++a) numerics::store<W>(stiffness[block][a][b].of + e, column[a]);
        }
      }
    });
  });
}

void project(std::span<const double> shares, std::span<VectorBlock> load) {
  const Table& phi = samples().value;
  for (std::size_t block = 0; block < load.size(); ++block) {
    const VectorBlock nodes = by_node(shares, block);
    numerics::vectorised([&]<int W>() {
      for (int e = 0; e < block_size; e += W) {
        for (int a = 0; a < functions; ++a) {
          numerics::Vec<W> sum{};
          for (int q = 0; q < functions; ++q) sum += phi[a][q] * numerics::load<W>(nodes[q].of + e);
          numerics::store<W>(load[block][a].of + e, sum);
        }
      }
    });
  }
}

void sample(std::span<const VectorBlock> coefficients, std::span<double> values) {
  const Table& phi = samples().value;
  numerics::vectorised([&]<int W>() {
    for (std::size_t e = 0; e < values.size() / functions; ++e) {
      for (int q = 0; q < functions; q += W) {
        numerics::Vec<W> sum{};
        for (int a = 0; a < functions; ++a) {
          sum += coefficients[e / block_size][a].of[e % block_size] * numerics::load<W>(&phi[a][q]);
        }
        numerics::store<W>(&values[e * functions + q], sum);
      }
    }
  });
}

}  // namespace rapidiff::solver::element
