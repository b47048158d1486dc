#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "learned/evidence.h"

namespace rt60::learned {

/// Notices a new room: the last few blocks, judged alone, keep disagreeing with all those before them.
class ChangeDetector {
 public:
  ChangeDetector();

  /// Takes the next block. If the room has changed, returns the evidence that belongs to the new one, and goes on
  /// from that alone. Does not allocate.
  std::optional<Evidence> add(const Evidence& block, RegressionHead& head);

  void reset();

 private:
  /// In blocks. The short one is quick on clear speech; the long ones see small changes, and through noise and music.
  static constexpr std::array<std::size_t, 3> spans{8, 20, 60};

  [[nodiscard]] Evidence latest(std::size_t blocks) const;
  [[nodiscard]] bool disagrees(std::size_t span, RegressionHead& head) const;

  std::vector<Evidence> ring_;
  std::size_t next_ = 0;    // In ring_.
  std::size_t blocks_ = 0;  // Since the last change.
  Evidence all_;
  std::array<int, spans.size()> disagreements_{};  // In a row.
};

}  // namespace rt60::learned
