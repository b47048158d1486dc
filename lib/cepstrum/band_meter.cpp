#include "cepstrum/band_meter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/butterworth.h"

namespace rt60::cepstrum {

BandMeter::BandMeter(double low, double high) : filter_(butterworth::bandpass(3, low, high, rate)) {
  const std::array<float, 16 * step_size> impulse{1};
  scale_ = 1 / energy_between(measure(impulse), 0, longest_lifter);
}

Envelope BandMeter::measure(std::span<const float> signal) {
  Envelope envelope{};
  filter_.reset();
  for (std::size_t step = 0; step < std::min(steps, signal.size() / step_size); ++step) {
    double energy = 0;
    for (const float sample : signal.subspan(step * step_size, step_size)) {
      const double filtered = filter_.step(sample);
      energy += filtered * filtered;
    }
    envelope[step] = static_cast<float>(energy * scale_);
  }
  return envelope;
}

double energy_between(const Envelope& envelope, double start, double end) {
  return std::accumulate(envelope.begin() + std::lround(start / step_seconds),
                         envelope.begin() + std::lround(end / step_seconds), 0.0);
}

}  // namespace rt60::cepstrum
