#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dereverb/stage.h"
#include "dereverb/steady.h"

namespace rt60::dereverb {

inline constexpr std::size_t max_wpe_channels = 8;

/// Online weighted prediction error (Nakatani, Yoshioka and others): in each bin up to 8 kHz, subtracts from every
/// channel what the earlier frames of all channels predict of it. It needs no estimate of the room.
///
/// The usual recursion forgets by dividing the inverse correlation by a factor under 1, and so blows up along anything
/// that the input does not excite: in silence, on a constant, on twin or dead channels. Here it relaxes towards its
/// starting value instead, as in a Kalman filter, which bounds it for any input.
class Wpe : public Stage {
 public:
  enum class Depth : std::uint8_t {
    judged,  ///< Subtracts the prediction only while that makes the sound quieter, so dry sound is left alone.
    full,    ///< Always subtracts it, for a caller that judges better.
  };

  /// Throws Error for more than max_wpe_channels.
  Wpe(const Grid& grid, Depth depth);

  void process(Spectra& spectra) override;
  /// Starts to learn anew, with the filter that it would have if there were no other channels.
  void select(ChannelSet channels) override;
  void reset() override;

  /// The recursion's state for `lanes` neighbouring bins. A complex value is `lanes` real parts, then the imaginary.
  struct Group {
    std::vector<float> past;        ///< A value for each channel of this and each earlier frame, newest first.
    std::vector<float> filters;     ///< For each channel, a value for each tap.
    std::vector<float> covariance;  ///< Of the filters' error: the lower triangle by rows, so it stays Hermitian.
  };

  /// Whether the prediction has been making the sound quieter, over all bins.
  struct PredictionGain {
    float benefit = 0;  ///< A sum of (heard - error) / (heard + error), for the powers of each bin.
    float weight = 0;
  };

 private:
  void process_group(Group& group, Spectra& spectra, std::size_t first_bin, float depth);
  void start(ChannelSet channels);
  void restart(Group& group) const;

  Depth depth_;
  std::array<std::size_t, max_wpe_channels> selected_{};
  std::size_t channels_ = 0;  // That are selected.
  std::size_t taps_;          // Frames times channels.
  std::vector<Group> groups_;
  PredictionGain prediction_gain_;
  std::vector<float> prior_;  // Each tap's variance before any sound.
  SteadySound steady_;
  std::vector<float> power_;
  // Scratch for one group.
  std::vector<float> output_;  // A value for each channel.
  std::vector<float> error_;   // Each channel of this frame, less the prediction.
  std::vector<float> update_;  // A value for each tap.
};

}  // namespace rt60::dereverb
