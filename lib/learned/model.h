#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "core/estimate.h"
#include "learned/features.h"
#include "network/stream.h"

namespace rt60::learned {

inline constexpr std::size_t frames_per_step = 4;
inline constexpr double step_seconds = static_cast<double>(frames_per_step * hop) / analysis_rate;

/// Each step yields `value_count` values, then `gate_count` gates. Gate g weights values g, g + gate_count and so on.
inline constexpr std::size_t value_count = 96;
inline constexpr std::size_t gate_count = 32;

/// What the network estimates, in its order: logs of seconds, but tens of dB for C50 and DRR.
namespace figure {
inline constexpr std::size_t rt60 = 0;
inline constexpr std::size_t first_octave = 1;
inline constexpr std::size_t edt = first_octave + octave_centres.size();
inline constexpr std::size_t c50 = edt + 1;
inline constexpr std::size_t drr = c50 + 1;
inline constexpr std::size_t count = drr + 1;
}  // namespace figure

/// What it can say that it hears. The first is sound that tells nothing of a room.
inline constexpr std::array<std::string_view, 5> sounds{"nothing", "speech", "claps", "music", "other"};

/// The trained network, and what turns its own doubt into an interval that holds the truth.
struct EstimatorModel {
  /// Throws Error if `bytes` are not an archive of a network of this form.
  explicit EstimatorModel(std::string_view bytes);

  network::Stack trunk;  ///< From frames to values and gates, step by step.
  network::Stack head;   ///< From their weighted means to figures, logs of expected errors, and logits of sounds.
  /// For each sound: an interval's half width is the hypotenuse of `floor` and `factor` times the expected error.
  std::array<float, sounds.size()> factor{};
  std::array<float, sounds.size()> floor{};
};

/// The bytes of weights.bin, which the build embeds.
std::string_view built_in_weights();

/// Made from built_in_weights() on first use, and shared by all threads.
const EstimatorModel& built_in_model();

}  // namespace rt60::learned
