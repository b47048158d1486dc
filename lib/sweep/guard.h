#pragma once

#include <cstdint>
#include <memory>

#include "core/estimator.h"
#include "sweep/screen.h"

namespace rt60::sweep {

/// What was heard is a sweep or one impulse response, which is to be measured and not guessed at.
inline constexpr Status test_signal{"test-signal"};

/// Keeps test signals from a blind estimator, which would take a sweep's slow passage through each band for a decay.
/// After a sweep the estimator starts afresh.
class Guard final : public Estimator {
 public:
  /// `blind` was made from the same setup, for plain audio.
  Guard(const Setup& setup, std::unique_ptr<Estimator> blind);

 private:
  void on_feed(std::span<const float> samples) override;
  void on_skip(std::uint64_t frames) override;
  void on_finish() override { blind_->finish(); }
  Estimate on_read() override;
  void on_reset() override;

  std::unique_ptr<Estimator> blind_;
  Screen screen_;
  std::uint64_t screened_ = 0;    // Frames, like the next.
  std::uint64_t deaf_until_ = 0;  // The end of the latest sweep and its decay; 0 if there was none.
};

}  // namespace rt60::sweep
