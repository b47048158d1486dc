#include "coherence/spectra.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

namespace rt60::coherence {
namespace {

std::vector<float> hann(std::size_t size) {
  std::vector<float> window(size);
  for (std::size_t at = 0; at < size; ++at) {
    const double phase = 2 * std::numbers::pi * static_cast<double>(at) / static_cast<double>(size);
    window[at] = static_cast<float>(0.5 - 0.5 * std::cos(phase));
  }
  return window;
}

void transform_windowed(RealFft& fft, std::span<const float> window) {
  std::ranges::transform(fft.samples(), window, fft.samples().begin(), std::multiplies());
  fft.forward();
}

}  // namespace

ShortTimeCoherence::ShortTimeCoherence()
    : ffts_{RealFft(2 * frame_size), RealFft(2 * frame_size)}, window_(hann(2 * frame_size)) {}

double ShortTimeCoherence::add(const BinauralFrame& frame) {
  for (std::size_t ear = 0; ear < 2; ++ear) {
    std::ranges::copy(frame.ears[ear], std::ranges::copy(previous_.ears[ear], ffts_[ear].samples().begin()).out);
    transform_windowed(ffts_[ear], window_);
  }
  previous_ = frame;
  Products& newest = recent_[count_++ % recent_.size()];
  double total = 0;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const std::complex<double> left = ffts_[0].spectrum()[first_bin + bin];
    const std::complex<double> right = ffts_[1].spectrum()[first_bin + bin];
    newest.left[bin] = std::norm(left);
    newest.right[bin] = std::norm(right);
    newest.cross[bin] = left * std::conj(right);

    double left_power = 0;
    double right_power = 0;
    std::complex<double> cross = 0;
    for (const Products& products : recent_) {
      left_power += products.left[bin];
      right_power += products.right[bin];
      cross += products.cross[bin];
    }
    total += left_power * right_power > 0 ? std::norm(cross) / (left_power * right_power) : 0;
  }
  return total / bins;
}

void ShortTimeCoherence::reset() {
  previous_ = {};
  recent_ = {};
  count_ = 0;
}

Centroid::Centroid() : fft_(frames * frame_size), window_(hann(frames * frame_size)) {}

double Centroid::measure(std::span<const BinauralFrame> sound) {
  const double bin_width = static_cast<double>(rate) / static_cast<double>(fft_.size());
  double moment = 0;
  double mass = 0;
  for (std::size_t ear = 0; ear < 2; ++ear) {
    auto next = fft_.samples().begin();
    for (const BinauralFrame& frame : sound.first(std::min(frames, sound.size()))) {
      next = std::ranges::copy(frame.ears[ear], next).out;
    }
    std::fill(next, fft_.samples().end(), 0.F);
    transform_windowed(fft_, window_);
    // The first two bins hold any offset.
    for (std::size_t bin = 2; static_cast<double>(bin) * bin_width < 3400; ++bin) {
      const double magnitude = std::sqrt(std::norm(fft_.spectrum()[bin]));
      moment += magnitude * static_cast<double>(bin) * bin_width;
      mass += magnitude;
    }
  }
  return moment / mass;
}

}  // namespace rt60::coherence
