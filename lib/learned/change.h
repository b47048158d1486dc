#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "learned/regression_head.h"

namespace rt60::learned {

/// Notices a new room: the last few blocks or minutes, judged alone, keep disagreeing with all those before them.
class ChangeDetector {
 public:
  ChangeDetector();

  /// Takes the next block. If the room has changed, returns the evidence that belongs to the new one, and goes on
  /// from that alone. Does not allocate.
  std::optional<Evidence> add(const Evidence& block, RegressionHead& head);

  void reset();

 private:
  /// The latest stretches of sound, all of one length.
  class History {
   public:
    explicit History(std::size_t length) : ring_(length) {}
    void push(const Evidence& stretch);
    [[nodiscard]] Evidence latest(std::size_t stretches) const;

   private:
    std::vector<Evidence> ring_;
    std::size_t next_ = 0;
  };

  /// In blocks. The short one is quick on clear speech; the long ones see through noise and music.
  static constexpr std::array<std::size_t, 3> spans{8, 20, 60};

  std::optional<Evidence> sudden_change(RegressionHead& head);
  std::optional<Evidence> small_change(RegressionHead& head);
  [[nodiscard]] bool disagrees(const Evidence& recent, double least_change, double margins_apart,
                               RegressionHead& head) const;
  void restart(const Evidence& fresh, std::size_t blocks);

  History last_blocks_;
  History last_minutes_;
  Evidence minute_;  // In progress.
  Evidence all_;
  std::size_t blocks_ = 0;                         // In all_.
  std::size_t tenure_ = 0;                         // All blocks so far, halved at each change.
  std::array<int, spans.size()> disagreements_{};  // In a row, of the spans
  int long_disagreements_ = 0;                     // and of the minutes.
};

}  // namespace rt60::learned
