#include "dsp/biquad.h"

#include <numbers>

namespace rt60 {

std::complex<double> response(const Sections& sections, double frequency, double rate) {
  const std::complex<double> w = std::polar(1.0, -2 * std::numbers::pi * frequency / rate);
  std::complex<double> gain = 1;
  for (const Biquad& c : sections) {
    gain *= (c.b0 + w * (c.b1 + w * c.b2)) / (1.0 + w * (c.a1 + w * c.a2));
  }
  return gain;
}

Cascade::Cascade(const Sections& sections) {
  for (const Biquad& section : sections) {
    stages_.push_back({section});
  }
}

void Cascade::process(std::span<float> samples) {
  for (float& sample : samples) {
    sample = static_cast<float>(step(sample));
  }
}

void Cascade::reset() {
  for (Stage& stage : stages_) {
    stage.s1 = stage.s2 = 0;
  }
}

}  // namespace rt60
