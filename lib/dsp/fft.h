#pragma once

#include <complex>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace rt60 {

/// A real Fourier transform of one size, on buffers of its own. The only code that knows FFTW.
/// Objects may be made and used in any thread, each by one thread at a time.
class RealFft {
 public:
  /// Throws Error unless `size` is even.
  explicit RealFft(std::size_t size);
  ~RealFft();
  RealFft(RealFft&&) noexcept;
  RealFft& operator=(RealFft&&) noexcept;

  [[nodiscard]] std::size_t size() const { return samples_.size(); }
  [[nodiscard]] std::span<float> samples() { return samples_; }
  /// size() / 2 + 1 bins.
  [[nodiscard]] std::span<std::complex<float>> spectrum() { return spectrum_; }

  /// samples() to spectrum(). The samples are kept.
  void forward();
  /// forward(), then the squared magnitudes of the first `powers`.size() bins, a whole number of lanes.
  void forward(std::span<float> powers);
  /// spectrum() to samples(), size() times too large. The spectrum is destroyed.
  void inverse();

 private:
  struct Plans;
  std::unique_ptr<Plans> plans_;
  std::span<float> samples_;
  std::span<std::complex<float>> spectrum_;
  std::vector<std::complex<float>> twiddles_;  // A quarter turn.
};

}  // namespace rt60
