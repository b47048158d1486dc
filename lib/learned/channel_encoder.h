#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "learned/features.h"
#include "learned/listener.h"
#include "learned/regression_head.h"

namespace rt60::learned {

/// Evidence is judged and kept in blocks of half a second.
inline constexpr std::size_t steps_per_block = 10;

/// What a block can tell of the room, from least to most, going by the last few seconds.
enum class Relevance : std::uint8_t {
  none,        ///< Silence, or a steady background.
  background,  ///< Lively sound that nobody makes to be heard, or that comes from outside.
  foreground,  ///< Speech, claps or music.
};

struct EncodedBlock {
  Evidence evidence = {};
  Relevance relevance = Relevance::none;
  bool maybe_music = false;
  double doubt = 0;  ///< The width of the interval that the last seconds give.
};

/// Turns one channel at analysis_rate into evidence, a block at a time.
class ChannelEncoder {
 public:
  /// `model` must outlive the encoder.
  explicit ChannelEncoder(const EstimatorModel& model);

  /// Samples that the block in progress still needs.
  [[nodiscard]] std::size_t missing() const { return samples_.size() - held_; }
  /// Takes at most missing() samples.
  void feed(std::span<const float> samples);

  /// The whole steps since the last call. Digital silence is a cut, not a decay, and gives no evidence.
  EncodedBlock end_block(RegressionHead& head);

  /// To be called when a long steady stretch is left out: what comes next is judged against that, and not against the
  /// sound before it.
  void settle();

  /// Drops the sound in progress: what follows is heard as a new stream.
  void reset();

 private:
  Evidence encode(std::size_t steps);
  EncodedBlock classify(const Evidence& evidence, RegressionHead& head);
  void forget();

  const Calibration* calibration_;
  Features features_;
  Listener trunk_;
  std::vector<float> samples_;
  std::size_t held_ = 0;  // Of samples_.
  std::size_t faint_frames_ = 0;
  Evidence last_;
  Evidence lately_;
  Evidence context_;  // A longer memory.
};

}  // namespace rt60::learned
