#pragma once

#include <memory>
#include <vector>

#include "core/estimator.h"
#include "dsp/histogram.h"
#include "dsp/windowed.h"
#include "ml/band_energies.h"
#include "ml/frame_fitter.h"
#include "ml/ml.h"

namespace rt60::ml {

/// Ratnam, Jones and O'Brien (2004): fits a decay to every frame, whatever it holds, and takes the lowest dominant peak
/// in the histogram of the fits, since no sound falls faster than the room lets it. Plain audio is first limited to the
/// 500 Hz and 1 kHz octaves. Its own fields are `histogram-centres` (seconds) and `histogram-counts`, of those octaves.
class Ratnam final : public Estimator {
 public:
  Ratnam(const Setup& setup, const Settings& settings);

 private:
  struct BandHistograms {
    std::vector<Histogram> bands;
    double frames = 0;  // Fitted in each band, whether or not the fit fell in a bin.
    void merge(const BandHistograms& other);
    void clear();
  };

  void on_feed(std::span<const float> samples) override;
  void on_skip(std::uint64_t frames) override;
  Estimate on_read() override;
  void on_reset() override;

  [[nodiscard]] double peak(const Histogram& histogram, double frames, double width) const;

  int value_rate_;  // Hz, of the energies.
  double frame_;    // Seconds.
  BandEnergies energies_;
  Histogram empty_;
  std::vector<std::unique_ptr<FrameFitter>> fitters_;
  Windowed<BandHistograms> evidence_;
  std::vector<float> steps_;  // The step being filled: a row a band.
  std::size_t filled_ = 0;
  double resumed_ = 0;           // Seconds at which the audio last began, after a gap.
  std::int64_t steps_done_ = 0;  // Since then.
  std::int64_t unbroken_ = 0;    // Of those, since digital silence.
  bool running_ = false;
};

}  // namespace rt60::ml
