#include "rapidiff/cluster/world.hpp"

#include <fmt/format.h>
#include <mpi.h>

#include <climits>
#include <csignal>
#include <cstdint>
#include <deque>
#include <stdexcept>

#include "cluster/mpi/launch.hpp"
#include "cluster/start_up.hpp"

namespace rapidiff::cluster {
namespace {

constexpr int message_tag = 1;  // one tag keeps the messages of each pair of ranks in order

void start_mpi(const Launch& launch) {
  // A library that does not understand its launcher may end the process, with no word of the remedy.
  static LastWords remedy(
      fmt::format("rapidiff: MPI did not start under {}; {}", launch.launcher, launcher_advice()),
      launch.rank == 0);
  // Intel MPI would take SIGUSR1 for the news of a dead rank, and abort under srun.
  struct sigaction own_handler {};
  sigaction(SIGUSR1, nullptr, &own_handler);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  sigaction(SIGUSR1, &own_handler, nullptr);
  remedy.withdraw();
}

int byte_count(const std::string& bytes) {
  if (bytes.size() > INT_MAX) throw std::length_error("a message between ranks is larger than 2 GiB");
  return static_cast<int>(bytes.size());
}

std::vector<std::string> split_evenly(const std::string& bytes, std::size_t length) {
  std::vector<std::string> parts;
  for (std::size_t at = 0; at < bytes.size(); at += length) parts.push_back(bytes.substr(at, length));
  return parts;
}

}  // namespace

struct World::Mpi {
  struct Posted {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  std::deque<Posted> posted;  // a deque never moves its elements, which MPI is reading

  void drop_delivered() {
    while (!posted.empty()) {
      int delivered = 0;
      MPI_Test(&posted.front().request, &delivered, MPI_STATUS_IGNORE);
      if (delivered == 0) return;
      posted.pop_front();
    }
  }
};

World::World() {
  const Launch launch = find_launch();
  if (!launch.wants_mpi) return;
  start_mpi(launch);
  mpi_ = std::make_unique<Mpi>();
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &size_);
}

World::~World() {
  if (!mpi_) return;
  for (Mpi::Posted& message : mpi_->posted) MPI_Wait(&message.request, MPI_STATUS_IGNORE);
  MPI_Finalize();
}

void World::post(int destination, std::string bytes) {
  mpi_->drop_delivered();
  Mpi::Posted& message = mpi_->posted.emplace_back(Mpi::Posted{std::move(bytes)});
  MPI_Isend(message.bytes.data(), byte_count(message.bytes), MPI_BYTE, destination, message_tag,
            MPI_COMM_WORLD, &message.request);
}

void World::send(int destination, const std::string& bytes) {
  MPI_Send(bytes.data(), byte_count(bytes), MPI_BYTE, destination, message_tag, MPI_COMM_WORLD);
}

std::optional<Message> World::try_receive() {
  if (size_ == 1) return std::nullopt;
  int found = 0;
  MPI_Message handle = MPI_MESSAGE_NULL;
  MPI_Status status;
  // A probe may look first and only then fetch from the network, so one miss proves nothing.
  for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
    MPI_Improbe(MPI_ANY_SOURCE, message_tag, MPI_COMM_WORLD, &found, &handle, &status);
  }
  if (found == 0) return std::nullopt;
  int count = 0;
  MPI_Get_count(&status, MPI_BYTE, &count);
  Message message{status.MPI_SOURCE, std::string(count, '\0')};
  MPI_Mrecv(message.bytes.data(), count, MPI_BYTE, &handle, MPI_STATUS_IGNORE);
  return message;
}

void World::broadcast(std::string& bytes) {
  if (size_ == 1) return;
  std::uint64_t length = bytes.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  bytes.resize(length);
  MPI_Bcast(bytes.data(), byte_count(bytes), MPI_BYTE, 0, MPI_COMM_WORLD);
}

std::vector<std::string> World::gather_on_master(const std::string& bytes) {
  if (size_ == 1) return {bytes};
  std::string all(rank_ == 0 ? bytes.size() * size_ : 0, '\0');
  const int count = byte_count(bytes);
  MPI_Gather(bytes.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, 0, MPI_COMM_WORLD);
  return split_evenly(all, bytes.size());
}

std::vector<std::string> World::gather_within_node(const std::string& bytes) {
  if (size_ == 1) return {bytes};
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
  int ranks = 0;
  MPI_Comm_size(node, &ranks);
  std::string all(bytes.size() * ranks, '\0');
  const int count = byte_count(bytes);
  MPI_Allgather(bytes.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, node);
  MPI_Comm_free(&node);
  return split_evenly(all, bytes.size());
}

std::optional<UnconnectedTasks> unconnected_tasks() {
  const Launch launch = find_launch();
  if (launch.wants_mpi || launch.least_size() == 1) return std::nullopt;
  return UnconnectedTasks{launch.least_size(), launch.rank == 0};
}

}  // namespace rapidiff::cluster
