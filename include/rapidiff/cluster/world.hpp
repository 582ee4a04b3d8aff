#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "rapidiff/cluster/peers.hpp"

namespace rapidiff::cluster {

/// The ranks of a run. MPI is started only under a launcher, and only the creating thread may use it.
class World final : public Peers {
 public:
  World();
  ~World() override;
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void post(int destination, std::string bytes) override;
  /// Returns once the message has left.
  void send(int destination, const std::string& bytes);
  [[nodiscard]] std::optional<Message> try_receive() override;

  // Collective calls. In a gather all ranks give the same number of bytes.
  void broadcast(std::string& bytes) override;
  [[nodiscard]] std::vector<std::string> gather_on_master(const std::string& bytes);
  [[nodiscard]] std::vector<std::string> gather_within_node(const std::string& bytes);

 private:
  struct Mpi;
  std::unique_ptr<Mpi> mpi_;
  int rank_ = 0;
  int size_ = 1;
};

/// Copies of the program that srun started without a way to reach each other.
struct UnconnectedTasks {
  int count = 0;
  bool is_first = false;
};

/// The program does not call it; it is kept as a released public name.
[[nodiscard]] std::optional<UnconnectedTasks> unconnected_tasks();

}  // namespace rapidiff::cluster
