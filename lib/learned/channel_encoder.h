#pragma once

#include <bitset>
#include <cstddef>
#include <span>
#include <vector>

#include "learned/evidence.h"
#include "learned/features.h"
#include "network/stream.h"

namespace rt60::learned {

/// The network runs on this many steps at once, half a second, so that each weight is fetched once for all of them.
inline constexpr std::size_t steps_per_block = 10;

/// Turns one channel at analysis_rate into evidence, a block at a time.
class ChannelEncoder {
 public:
  /// `model` must outlive the encoder.
  explicit ChannelEncoder(const EstimatorModel& model);

  /// Samples that the block in progress still needs.
  [[nodiscard]] std::size_t missing() const;
  /// Takes at most missing() samples.
  void feed(std::span<const float> samples);

  /// The evidence of the whole steps since the last call. It is empty if the last few seconds held nothing to go by,
  /// so that neither a dead channel nor a night of hum outweighs the talk. Digital silence is a cut, not a decay, and
  /// never counts.
  Evidence end_block(RegressionHead& head);

  /// Drops the sound in progress: what follows is heard as a new stream.
  void reset();

 private:
  void analyse_frame();

  Features features_;
  network::Stream trunk_;
  std::vector<float> samples_;
  std::size_t held_ = 0;    // Of samples_.
  std::size_t frames_ = 0;  // In the block so far.
  std::size_t faint_frames_ = 0;
  std::bitset<steps_per_block> muted_;  // Steps that hold digital silence.
  Evidence block_;
  Evidence lately_;
};

}  // namespace rt60::learned
