#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rt60::dereverb {

/// Gains against steady noise: Wiener's, with Ephraim and Malah's decision-directed ratio of speech to noise.
class WienerGains {
 public:
  explicit WienerGains(std::size_t bins) : wanted_(bins), gains_(bins, 1) {}

  /// Takes a frame's power and the noise's, and gives a gain of at least `floor` for each bin.
  std::span<const float> update(std::span<const float> power, std::span<const float> noise, float floor);
  void reset();

 private:
  std::vector<float> wanted_;  // The last frame's power without its noise.
  std::vector<float> gains_;
};

/// The gain of bare noise at a `denoise` from 0 to 1, at which it is `depth` dB down.
float noise_gain(float denoise, float depth);

/// How many dB WienerGains may take off before what is left of the noise twitters.
inline constexpr float wiener_depth = 24;

}  // namespace rt60::dereverb
