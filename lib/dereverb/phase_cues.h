#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/stft.h"

namespace rt60::dereverb {

/// What the phases of a frame tell that its powers do not. Channels are summed as products, never as waveforms.
class PhaseCues {
 public:
  /// Describes the lowest `bins` bins, of which there are at least two.
  PhaseCues(std::size_t channels, std::size_t bins);

  /// `power` is the channels' mean, and `floor` a power under which a bin counts for little.
  void update(const Spectra& spectra, std::span<const float> power, float floor);
  void reset();

  /// From -1, if a bin's sound lies in the frame's first half, to 1, if in its second: the sine of the group delay.
  [[nodiscard]] std::span<const float> rise() const { return rise_; }
  /// The cosine of the change in a bin's advance of phase: near 1 for a steady harmonic, and lower for a diffuse tail.
  [[nodiscard]] std::span<const float> regularity() const { return regularity_; }

 private:
  void find_rise(const Spectra& spectra, std::span<const float> power, float floor);
  void find_regularity(const Spectra& spectra, std::span<const float> power, float floor);

  Spectra last_;          // The frame before, with a mean power of one in each bin.
  Spectra advance_;       // Of phase, since that frame,
  Spectra last_advance_;  // and into it.
  std::vector<float> scratch_;
  std::vector<float> rise_;
  std::vector<float> regularity_;
};

}  // namespace rt60::dereverb
