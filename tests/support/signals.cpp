#include "signals.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <random>

#include "dsp/fft.h"

namespace rt60::test {
namespace {

std::size_t frames(double seconds, int rate) { return static_cast<std::size_t>(std::lround(seconds * rate)); }

}  // namespace

Signal noise(double seconds, int rate, unsigned seed, double rms) {
  std::mt19937 random(seed);
  std::normal_distribution<float> normal;
  Signal signal(frames(seconds, rate));
  std::ranges::generate(signal, [&] { return normal(random) * static_cast<float>(rms); });
  return signal;
}

Signal tone(double seconds, int rate, double frequency, double amplitude) {
  Signal signal(frames(seconds, rate));
  for (std::size_t n = 0; n < signal.size(); ++n) {
    signal[n] = amplitude * std::sin(2 * std::numbers::pi * frequency * static_cast<double>(n) / rate);
  }
  return signal;
}

Signal room(double rt60, int rate, unsigned seed, double drr) {
  Signal response = noise(1.2 * rt60, rate, seed);
  for (std::size_t n = 0; n < response.size(); ++n) {
    response[n] *= n < frames(0.003, rate) ? 0 : std::pow(10.0, -3 * static_cast<double>(n) / (rt60 * rate));
  }
  const double length = std::sqrt(static_cast<double>(response.size()));
  response[0] = rms(response) * length * std::pow(10.0, drr / 20);
  return scaled(response, 1 / (rms(response) * length));
}

Signal bursts(double seconds, int rate, unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  const Signal source = noise(seconds, rate, seed + 1000, 0.1);
  Signal signal(source.size());
  for (std::size_t start = frames(0.1, rate); start < signal.size();) {
    const std::size_t end = std::min(signal.size(), start + frames(between(0.1, 0.3), rate));
    const double level = between(0.3, 1);
    for (std::size_t n = start; n < end; ++n) {
      signal[n] = source[n] * level;
    }
    start = end + frames(between(0.2, 0.7), rate);
  }
  return signal;
}

Signal claps(double seconds, int rate, unsigned seed, double period) {
  Signal signal(frames(seconds, rate));
  for (std::size_t start = frames(period / 2, rate); start < signal.size(); start += frames(period, rate)) {
    const Signal clap = noise(0.003, rate, seed++, 0.3);
    std::copy_n(clap.begin(), std::min(clap.size(), signal.size() - start), &signal[start]);
  }
  return signal;
}

Signal sweep_signal(double seconds, int rate, double low, double high, double distortion) {
  const double scale = seconds / std::log(high / low);
  Signal signal(static_cast<std::size_t>(seconds * rate));
  for (std::size_t index = 0; index < signal.size(); ++index) {
    const double frequency = low * std::exp(static_cast<double>(index) / rate / scale);
    const double phase = 2 * std::numbers::pi * scale * (frequency - low);
    signal[index] = static_cast<float>(std::sin(phase) + (4 * frequency < rate ? distortion : 0) * std::sin(2 * phase));
  }
  return signal;
}

Signal play(const Signal& dry, const Signal& response) {
  const std::size_t size = std::bit_ceil(dry.size() + response.size());
  RealFft signal(size);
  RealFft filter(size);
  std::ranges::copy(dry, signal.samples().begin());
  std::ranges::copy(response, filter.samples().begin());
  signal.forward();
  filter.forward();
  for (std::size_t bin = 0; bin < signal.spectrum().size(); ++bin) {
    signal.spectrum()[bin] *= filter.spectrum()[bin] / static_cast<float>(size);
  }
  signal.inverse();
  const auto wet = signal.samples().first(dry.size());
  return {wet.begin(), wet.end()};
}

Signal talk_in_room(double seconds, int rate, double rt60, unsigned seed) {
  const Signal wet = play(bursts(seconds, rate, seed), room(rt60, rate, seed + 2000));
  return mix(wet, noise(seconds, rate, seed + 3000), rms(wet) * std::pow(10.0, -50.0 / 20));
}

Signal mix(Signal a, const Signal& b, double gain) {
  for (std::size_t n = 0; n < std::min(a.size(), b.size()); ++n) {
    a[n] += gain * b[n];
  }
  return a;
}

Signal scaled(Signal signal, double gain) {
  for (float& sample : signal) {
    sample *= gain;
  }
  return signal;
}

Signal joined(Signal first, const Signal& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Signal interleave(const std::vector<Signal>& channels) {
  Signal result(channels.size() * channels.front().size());
  for (std::size_t at = 0; at < result.size(); ++at) {
    result[at] = channels[at % channels.size()][at / channels.size()];
  }
  return result;
}

Signal channel_of(const Signal& interleaved, int index, int channels) {
  Signal result;
  for (std::size_t at = index; at < interleaved.size(); at += channels) {
    result.push_back(interleaved[at]);
  }
  return result;
}

double rms(std::span<const float> signal) {
  double energy = 0;
  for (const double sample : signal) {
    energy += sample * sample;
  }
  return std::sqrt(energy / static_cast<double>(signal.size()));
}

double decibels(double ratio) { return 20 * std::log10(ratio); }

}  // namespace rt60::test
