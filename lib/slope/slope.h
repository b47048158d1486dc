#pragma once

#include "core/estimator.h"
#include "dsp/band_levels.h"
#include "slope/slope_histogram.h"

namespace rt60::slope {

/// Reverberation time from the slopes of an envelope, by band and overall. The overall figure pools the slopes of the
/// bands in the 500 Hz and 1 kHz octaves. Its own field is `regression-window`, in seconds.
class Slope : public Estimator {
 public:
  /// Throws Error if the input is not an envelope, or a setting is out of range.
  Slope(const Setup& setup, const Settings& settings);

 private:
  void on_feed(std::span<const float> samples) override;
  void on_skip(std::uint64_t frames) override;
  Estimate on_read() override;
  void on_reset() override;

  [[nodiscard]] double seconds_at(std::uint64_t frames) const { return static_cast<double>(frames) / format().rate; }

  BandLevels levels_;
  SlopeHistogram statistic_;
  double sound_seconds_ = 0;
};

}  // namespace rt60::slope
