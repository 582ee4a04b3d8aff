#pragma once

#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace rapidiff::job {

/// Collects what is wrong with the input, so that the user sees all of it at once.
class Faults {
 public:
  void add(const std::string& where, const std::string& cause) { add(where + ": " + cause); }

  /// Adds a message that already says where. A repeated one counts once.
  void add(const std::string& message);

  [[nodiscard]] std::size_t count() const { return count_; }

  /// Throws data::InputError if there is a fault.
  void raise() const;

 private:
  std::vector<std::string> messages_;
  std::unordered_set<std::string> seen_;
  std::size_t count_ = 0;
};

/// "; did you mean 'x'?" for the name closest to `word`, or "; choose from a, b, c" where none is close.
[[nodiscard]] std::string suggestion(std::string_view word, const std::vector<std::string>& names);

/// The user's text in single quotes, shortened and on one line.
[[nodiscard]] std::string in_quotes(std::string_view text);

}  // namespace rapidiff::job
