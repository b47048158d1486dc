#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/estimate.h"
#include "core/simd.h"
#include "dsp/fft.h"

namespace rt60::learned {

inline constexpr int analysis_rate = 16000;
inline constexpr std::size_t window_length = 512;
inline constexpr std::size_t hop = 200;
inline constexpr std::size_t mel_bands = 64;

/// What the network hears of one frame.
struct MelFrame {
  /// Log powers in mel bands less a slowly falling peak, so that gain does not matter: -2.5 to 1.75.
  std::array<float, mel_bands> levels;
  /// Power near the centre of each named octave, with the same peak as 1.
  std::array<float, octave_centres.size()> octaves;
  /// The loudest band, in nepers of power against the peak: 0 or less.
  float loudest;
};

/// Triangular filters in groups of eight. Those of a group are padded to one length, and run side by side.
struct MelFilters {
  std::array<std::size_t, mel_bands> first_bins{};
  std::array<std::size_t, mel_bands / lanes> lengths{};  ///< Of each group: a whole number of lanes.
  std::vector<float> weights;                            ///< By group, then by eight bins, then by filter.
};

/// Turns one channel at analysis_rate into frames, exactly as lab/train/estimator/features.py does.
class Features {
 public:
  Features();

  /// The frame of the next window_length samples, which start `hop` after the last ones.
  MelFrame analyse(std::span<const float, window_length> samples);

  /// Forgets the peak.
  void reset();

 private:
  RealFft fft_;
  std::vector<float> window_;
  std::vector<float> bin_powers_;
  MelFilters filters_;
  std::array<std::size_t, octave_centres.size()> octave_bands_{};
  double peak_ = 0;
};

}  // namespace rt60::learned
