// Prints the simulated efficiency of one stage. Standard input has the numbers of ranks and of tasks, the
// master's seconds for each report and for each task, and then a sample of the tasks' durations.
#include "cluster/simulation.hpp"

#include <iostream>
#include <iterator>

int main() try {
  int ranks = 0;
  std::size_t tasks = 0;
  rapidiff::cluster::ServingCosts costs;
  std::cin >> ranks >> tasks >> costs.per_report >> costs.per_task;
  const std::vector<double> durations(std::istream_iterator<double>(std::cin), {});
  if (ranks < 1 || durations.empty()) throw std::invalid_argument("standard input is incomplete");
  std::cout << rapidiff::cluster::Simulation(ranks, tasks, durations, costs).efficiency() << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
