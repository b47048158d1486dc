#pragma once

#include <array>
#include <span>

#include "cepstrum/settings.h"
#include "dsp/biquad.h"

namespace rt60::cepstrum {

/// The energy in each step of a response or a cepstrum.
using Envelope = std::array<float, steps>;

/// Measures envelopes in one band. They are scaled so that a unit impulse has an energy of 1 in any band.
class BandMeter {
 public:
  /// The edges in Hz.
  BandMeter(double low, double high);

  /// Steps beyond the end of `signal` get 0.
  [[nodiscard]] Envelope measure(std::span<const float> signal);

 private:
  Cascade filter_;
  double scale_ = 1;
};

/// The energy between two times in seconds.
double energy_between(const Envelope& envelope, double start, double end);

}  // namespace rt60::cepstrum
