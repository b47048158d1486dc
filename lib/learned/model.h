#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/estimate.h"
#include "learned/features.h"
#include "network/stream.h"

namespace rt60::learned {

inline constexpr std::size_t frames_per_step = 4;
inline constexpr double step_seconds = static_cast<double>(frames_per_step * hop) / analysis_rate;

/// Each step yields `value_count` values, then `gate_count` gates. Gate g weights values g, g + gate_count and so on.
/// Last comes the logit that someone is speaking.
inline constexpr std::size_t value_count = 96;
inline constexpr std::size_t gate_count = 32;
inline constexpr std::size_t step_outputs = value_count + gate_count + 1;

/// What the network estimates, in its order: logs of seconds, then the scales of `targets` in
/// lab/train/estimator/model.py.
namespace figure {
inline constexpr std::size_t rt60 = 0;
inline constexpr std::size_t first_octave = 1;
inline constexpr std::size_t edt = first_octave + octave_centres.size();
inline constexpr std::size_t c50 = edt + 1;
inline constexpr std::size_t drr = c50 + 1;
inline constexpr std::size_t sti = drr + 1;
inline constexpr std::size_t snr = sti + 1;
inline constexpr std::size_t count = snr + 1;
}  // namespace figure

/// What it can say that it hears. `nothing` is sound that never dies away; `no_room` is from outdoors, or a dense mix.
namespace sound {
enum Kind : std::uint8_t { nothing, speech, claps, music, other, no_room, count };
inline constexpr std::array<std::string_view, count> names{"nothing", "speech", "claps", "music", "other", "no-room"};
}  // namespace sound

/// Where the head's outputs lie. Between the figures and the sounds are their expected errors, which only training
/// uses.
namespace head_output {
inline constexpr std::size_t sounds = 2 * figure::count;       ///< Logits.
inline constexpr std::size_t margins = sounds + sound::count;  ///< Logs of the distances to `low` and to `high`.
inline constexpr std::size_t unheard = margins + 2;            ///< The logit that the sound is too dry to show a room.
inline constexpr std::size_t count = unheard + 1;
}  // namespace head_output

/// The trained network, and what turns its own doubt into an interval that holds the truth.
struct EstimatorModel {
  /// Throws Error if `bytes` are not an archive of a network of this form.
  explicit EstimatorModel(std::string_view bytes);

  network::Stack trunk;  ///< From frames to values and gates, step by step.
  network::Stack head;   ///< From their weighted means to head_output.
  /// For each sound: a margin of the interval is the hypotenuse of `floor` and `factor` times the network's own.
  std::array<float, sound::count> factor{};
  std::array<float, sound::count> floor{};
};

/// The bytes of weights.bin, which the build embeds.
std::string_view built_in_weights();

/// Made from built_in_weights() on first use, and shared by all threads.
const EstimatorModel& built_in_model();

}  // namespace rt60::learned
