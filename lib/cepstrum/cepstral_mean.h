#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/fft.h"
#include "dsp/windowed.h"

namespace rt60::cepstrum {

/// The running mean of each channel's real cepstrum, in constant memory. The cepstrum is linear in the log spectrum,
/// so log spectra are averaged, and transformed only when the mean is asked for. Only the constructor allocates.
class CepstralMean {
 public:
  /// Blocks count for `window` seconds after they are added, or for ever if that is 0.
  CepstralMean(std::size_t channels, double window);

  /// Drops what has expired at `time` seconds.
  void advance_to(double time);
  /// Takes block_size samples. A block of silence, a constant or steady tones says nothing of a room and is left out.
  void add(std::size_t channel, std::span<const float> block);
  void clear();

  [[nodiscard]] std::size_t channels() const { return channels_.size(); }
  [[nodiscard]] std::size_t blocks(std::size_t channel) const;
  /// The first response_size quefrencies, for the natural logarithm of the magnitude. Valid until the next call of
  /// this or add().
  [[nodiscard]] std::span<const float> cepstrum(std::size_t channel);

 private:
  struct Part {
    std::vector<float> log_power;  // The mean over `blocks`.
    std::size_t blocks = 0;

    void clear();
  };

  std::vector<Windowed<Part>> channels_;
  std::vector<float> hamming_;
  std::vector<float> log_power_;
  RealFft fft_;
};

}  // namespace rt60::cepstrum
