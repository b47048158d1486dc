#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/estimate.h"
#include "learned/features.h"
#include "network/stack.h"
#include "network/trunk.h"

namespace rt60::learned {

inline constexpr std::size_t frames_per_step = 4;
inline constexpr double step_seconds = static_cast<double>(frames_per_step * hop) / analysis_rate;

/// A recurrent trunk hears the level of each band in each frame, and its change from the frame before.
inline constexpr std::size_t step_cues = 2 * frames_per_step * mel_bands;

/// Each step yields `value_count` values, then `gate_count` gates. Gate g weights values g, g + gate_count and so on.
/// Last comes the logit that someone is speaking.
inline constexpr std::size_t value_count = 144;
inline constexpr std::size_t gate_count = 48;
inline constexpr std::size_t step_outputs = value_count + gate_count + 1;

/// What the network estimates, in its order: logs of seconds, then the scales of `targets` in
/// lab/train/estimator/model.py.
namespace figure {
inline constexpr std::size_t rt60 = 0;
inline constexpr std::size_t first_octave = 1;
inline constexpr std::size_t edt = first_octave + octave_centres.size();
inline constexpr std::size_t with_interval = edt;  ///< How many of the first have one.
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
inline constexpr std::size_t margins = sounds + sound::count;  ///< Logs of the distances down and up, by figure.
inline constexpr std::size_t unheard = margins + 2 * figure::with_interval;  ///< The logit of sound too dry for a room.
inline constexpr std::size_t count = unheard + 1;
}  // namespace head_output

/// The widest intervals, as logs of high over low, that still make an answer.
struct Vagueness {
  double usual;
  double other;  ///< A sound that the network knows less well has to show more.
  double claps;  ///< Claps show a room well. What passes for claps and does not is a machine's throbbing.
};

/// What lab/train/estimator/calibration.py fits on held-out scenes, and stores with the weights.
struct Calibration {
  using BySound = std::array<float, sound::count>;

  /// The share of the width of the network's own interval that is taken off the log of a figure.
  std::array<BySound, figure::with_interval> bias;
  /// A margin of a figure's interval is the hypotenuse of `floor` and `factor` times the network's own.
  std::array<BySound, figure::with_interval> factor;
  std::array<BySound, figure::with_interval> floor;
  float least_speech;  ///< The logit over which a step counts as speech.
  Vagueness vagueness;
};

/// The trained network, and what turns its output into figures that hold the truth.
struct EstimatorModel {
  /// Throws Error if `archive` is not a network of this form.
  explicit EstimatorModel(const network::Archive& archive);

  network::Trunk trunk;
  network::Layer evidence;  ///< From the trunk to each position's values, then its gates.
  network::Layer speaking;
  network::Stack head;  ///< From the values' weighted means to head_output.
  Calibration calibration;
};

/// The bytes of weights.bin, which the build embeds.
std::string_view built_in_weights();

/// Made from built_in_weights() on first use, and shared by all threads.
const EstimatorModel& built_in_model();

}  // namespace rt60::learned
