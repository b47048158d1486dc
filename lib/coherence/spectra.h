#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "coherence/frames.h"
#include "dsp/fft.h"

namespace rt60::coherence {

/// The magnitude-squared coherence of the two ears over the last 28 ms, averaged from 500 Hz to 3.25 kHz. It is near 1
/// for sound from one direction, and about 0.25 for diffuse sound, since so short a time holds few spectra.
class ShortTimeCoherence {
 public:
  ShortTimeCoherence();

  /// Takes the next frame, and returns the coherence up to its end: 0 to 1.
  double add(const BinauralFrame& frame);
  void reset();

 private:
  static constexpr std::size_t first_bin = 4;
  static constexpr std::size_t bins = 23;

  struct Products {
    std::array<double, bins> left{};
    std::array<double, bins> right{};
    std::array<std::complex<double>, bins> cross{};
  };

  std::array<RealFft, 2> ffts_;
  std::vector<float> window_;
  BinauralFrame previous_;
  // A plain sum, since a recursive average would remember a loud direct sound long into the decay.
  std::array<Products, 6> recent_{};
  std::size_t count_ = 0;
};

/// The centre of gravity of the magnitude spectrum, from 60 Hz to 3.4 kHz.
class Centroid {
 public:
  static constexpr std::size_t frames = 8;

  Centroid();

  /// Hz, from at most `frames` frames of both ears. NaN for silence.
  double measure(std::span<const BinauralFrame> sound);

 private:
  RealFft fft_;
  std::vector<float> window_;
};

}  // namespace rt60::coherence
