#include "sweep/stimulus.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rt60::sweep {

std::vector<float> stimulus(double seconds, int rate, double amplitude) {
  using std::numbers::pi;
  constexpr double lowest = 35;
  constexpr double highest = 16000;
  const double scale = seconds / std::log(highest / lowest);
  const double fade = scale * std::numbers::ln2 / 3;  // A third of an octave.
  std::vector<float> samples(std::lround(seconds * rate));
  for (std::size_t index = 0; index < samples.size(); ++index) {
    const double time = static_cast<double>(index) / rate;
    const double gain = std::sin(pi / 2 * std::min({time / fade, (seconds - time) / fade, 1.0}));
    const double phase = 2 * pi * lowest * scale * std::expm1(time / scale);
    samples[index] = static_cast<float>(amplitude * gain * gain * std::sin(phase));
  }
  return samples;
}

}  // namespace rt60::sweep
