#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "core/simd.h"
#include "dsp/fft.h"

namespace rt60 {

/// One frame's spectrum of every channel. Real and imaginary parts lie in rows of their own, filled with zeros to a
/// whole number of lanes, so that loops across bins vectorise.
class Spectra {
 public:
  Spectra(std::size_t channels, std::size_t bins)
      : channels_(channels), bins_(bins), values_(2 * channels * padded(bins)) {}

  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] std::size_t bins() const { return bins_; }

  [[nodiscard]] float* real(std::size_t channel) { return &values_[2 * channel * padded(bins_)]; }
  [[nodiscard]] float* imag(std::size_t channel) { return real(channel) + padded(bins_); }
  [[nodiscard]] const float* real(std::size_t channel) const { return &values_[2 * channel * padded(bins_)]; }
  [[nodiscard]] const float* imag(std::size_t channel) const { return real(channel) + padded(bins_); }

  /// Writes each bin's squared magnitude, averaged over the channels. `power` holds bins() to padded(bins()) values.
  void mean_power(std::span<float> power) const;
  /// Multiplies every channel by the same gain for each bin, which keeps the stereo image.
  void scale(std::span<const float> gains);
  /// Becomes `own` times itself plus `share` times `other`, which has the same shape.
  void mix(float own, const Spectra& other, float share);
  void clear() { std::ranges::fill(values_, 0.0F); }

 private:
  std::size_t channels_;
  std::size_t bins_;
  std::vector<float> values_;
};

/// Streaming short-time Fourier analysis and synthesis: frames that overlap by half, under a sine window both ways.
/// Spectra that are left alone give the input back, latency() frames late. They are scaled so that a sound's bins have
/// the same size at any rate: a sine of amplitude 1 on a bin has a magnitude of 1/π.
class Stft {
 public:
  /// Frames are two hops long.
  Stft(std::size_t hop, std::size_t channels);

  /// The hop nearest to `seconds` for which the transform is quick.
  static std::size_t hop_near(double seconds, int rate);

  /// `in` and `out` hold the same number of interleaved frames. Calls `edit(Spectra&)` once a hop.
  template <typename Edit>
  void process(std::span<const float> in, std::span<float> out, Edit&& edit) {
    const std::size_t channels = spectra_.channels();
    while (!in.empty()) {
      const std::size_t count = std::min(in.size() / channels, hop_ - filled_) * channels;
      exchange(in.first(count), out.first(count));
      in = in.subspan(count);
      out = out.subspan(count);
      if (filled_ == hop_) {
        analyse();
        edit(spectra_);
        synthesise();
      }
    }
  }

  [[nodiscard]] std::size_t hop() const { return hop_; }
  [[nodiscard]] std::size_t bins() const { return hop_ + 1; }
  [[nodiscard]] std::size_t latency() const { return 2 * hop_; }
  void reset();

 private:
  void exchange(std::span<const float> in, std::span<float> out);
  void analyse();
  void synthesise();

  std::size_t hop_;
  RealFft fft_;
  Spectra spectra_;
  std::vector<float> window_;
  std::vector<float> input_;   // A row a channel: the last hop, then the one being filled.
  std::vector<float> output_;  // A row a channel: the finished hop, then the half that awaits the next frame.
  std::size_t filled_ = 0;
};

}  // namespace rt60
