#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/estimator.h"
#include "dsp/histogram.h"
#include "dsp/windowed.h"
#include "ml/band_energies.h"
#include "ml/decay_selector.h"
#include "ml/tick_detector.h"

namespace rt60::ml {

inline constexpr Status processed{"processed"};  ///< A gate or a suppressor has cut the decays short.
inline constexpr Status ticking{"repetitive"};   ///< The decays are those of a mechanism, such as a clock.

/// After Löllmann and Vary: picks stretches of falling sound in each band, fits each by maximum likelihood over the
/// noise floor, and takes an order statistic of the fits. Plain audio gets its octaves from 125 Hz to 4 kHz; a stream
/// of bands gets each band. Its own field is `decays`, the number of stretches that count.
class Preselection final : public Estimator {
 public:
  explicit Preselection(const Setup& setup);

  /// Parts of read() that do not allocate, for use while processing. Seconds.
  [[nodiscard]] std::optional<double> rt60();
  /// For each of octave_centres, or no_value. Plain audio only.
  [[nodiscard]] std::array<double, octave_centres.size()> octave_rt60();

 private:
  /// The decays of one band, or of several together.
  struct DecayHistogram {
    Histogram times{0.03, 15, 256, Histogram::Scale::logarithmic};
    double weight = 0;  // In decays of 12 dB.
    double weighted_depth = 0;
    double ticking_weight = 0;
    double plain_weight = 0;  // By depth alone, however they bend.
    double weighted_bend = 0;
    double energy = 0;
    std::int64_t decays = 0;

    void add(const Decay& decay, bool of_tick);
    void merge(const DecayHistogram& other, double share);
    void clear();
    [[nodiscard]] bool suffices(double needed) const;
    /// `ok`, or why the decays are not the room's.
    [[nodiscard]] Status origin() const;
  };

  struct BandHistograms {
    std::vector<DecayHistogram> bands;
    std::int64_t frames = 0;  // That were not digital silence.
    void clear();
  };

  void on_feed(std::span<const float> samples) override;
  void on_skip(std::uint64_t frames) override;
  void on_finish() override;
  Estimate on_read() override;
  void on_reset() override;

  /// Sums the bands, each times `share_of(band)`, over the window. Valid until the next call.
  const DecayHistogram& gather(auto share_of);
  double band_rt60(std::size_t band);

  BandEnergies energies_;
  std::vector<DecaySelector> selectors_;
  TickDetector ticks_;
  Windowed<BandHistograms> evidence_;
  DecayHistogram gathered_;
  double resumed_ = 0;       // Seconds at which the audio last began, after a gap.
  std::int64_t frames_ = 0;  // Since then.
  bool running_ = false;
};

}  // namespace rt60::ml
