#pragma once

#include <span>
#include <vector>

#include "dsp/fft.h"

namespace rt60::cepstrum {

/// Rebuilds a response from a real cepstrum. Only the constructor allocates. Each function takes response_size
/// quefrencies, of which those that the lifter drops are 0, and its result is valid until the next call.
class Reconstruction {
 public:
  Reconstruction();

  /// Cuts the peaks of the log spectrum that are too high for a room. Held notes leave them, and they would ring on
  /// in the response. Quefrencies below `first` stay 0.
  void limit_peaks(std::span<float> cepstrum, std::size_t first);

  /// The minimum-phase response, which starts with a unit impulse. Its sample n depends on no quefrency beyond n, so
  /// ending the response is the same as ending the lifter.
  [[nodiscard]] std::span<const float> response(std::span<const float> cepstrum);

  /// The response without its unit impulse, and equalised so that the notes played most weigh no more than the
  /// frequencies between them.
  [[nodiscard]] std::span<const float> even_tail(std::span<const float> cepstrum);

 private:
  void take_log_spectrum(std::span<const float> cepstrum);
  void take_spectrum(std::span<const float> cepstrum);
  void equalise();
  std::span<const float> to_time();

  RealFft fft_;
  std::vector<double> power_below_;  // Of all lower bins.
  std::vector<float> middle_powers_;
};

}  // namespace rt60::cepstrum
