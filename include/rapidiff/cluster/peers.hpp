#pragma once

#include <optional>
#include <string>

namespace rapidiff::cluster {

struct Message {
  int source = 0;
  std::string bytes;
};

/// What the master needs of the other ranks. This class itself has none, and so needs no MPI.
class Peers {
 public:
  virtual ~Peers() = default;

  /// With the master.
  [[nodiscard]] virtual int size() const { return 1; }

  /// Starts a send and returns, so that a slow receiver does not hold up the master.
  // NOLINTNEXTLINE(performance-unnecessary-value-param): World keeps the bytes
  virtual void post(int /*destination*/, std::string /*bytes*/) {}
  /// The next message from any rank. Never waits for one: MPI's own waits spin on a core.
  [[nodiscard]] virtual std::optional<Message> try_receive() { return std::nullopt; }
  /// Collective.
  virtual void broadcast(std::string& /*bytes*/) {}
};

}  // namespace rapidiff::cluster
