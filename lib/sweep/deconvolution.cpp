#include "sweep/deconvolution.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>

#include "dsp/fft.h"
#include "sweep/arrival.h"

namespace rt60::sweep {
namespace {

using std::numbers::pi;

constexpr double lowest_frequency = 20;
constexpr double lead_in_seconds = 0.02;
constexpr double finest_reach = 0.1;  // Seconds either side of the arrival.
constexpr double shortest_response = 0.1;

// The least of 4, 5, 6 or 8 times a power of two that holds `size`.
std::size_t quick_size(std::size_t size) {
  const std::size_t eighth = std::bit_ceil(size) / 8;
  return eighth * (size <= 5 * eighth ? 5 : (size <= 6 * eighth ? 6 : 8));
}

// Moves each frequency of the samples earlier by its time on the trajectory, round the ends, and scales it.
template <typename Gain>
void unsweep(RealFft& fft, int rate, const Trajectory& trajectory, Gain gain) {
  fft.forward();
  const auto spectrum = fft.spectrum();
  const auto size = static_cast<double>(fft.size());
  spectrum.front() = spectrum.back() = 0;
  for (std::size_t bin = 1; bin + 1 < spectrum.size(); ++bin) {
    const double frequency = static_cast<double>(bin) * rate / size;
    const double turns = frequency * (trajectory.time_of(frequency) - trajectory.scale);
    const auto angle = static_cast<float>(2 * pi * (turns - std::floor(turns)));
    spectrum[bin] *= std::polar(static_cast<float>(gain(frequency) / size), angle);
  }
  fft.inverse();
}

// 1 in the range, and 0 from a third of an octave outside it.
double within(double frequency, double lowest, double highest) {
  const double outside = std::max(lowest / frequency, frequency / highest);
  return outside <= 1 ? 1 : std::pow(std::sin(pi / 2 * std::max(1 - 3 * std::log2(outside), 0.0)), 2);
}

// `reach` seconds either side of `centre` in a circular signal.
std::vector<float> around(std::span<const float> circle, int rate, double centre, double reach) {
  const auto size = std::ssize(circle);
  std::vector<float> part(2 * std::lround(reach * rate));
  std::ptrdiff_t at = ((std::lround(centre * rate) - std::ssize(part) / 2) % size + size) % size;
  for (float& sample : part) {
    sample = circle[at];
    at = at + 1 < size ? at + 1 : 0;
  }
  return part;
}

// The stretch of a recording that holds a sweep and its decay.
class Excerpt {
 public:
  Excerpt(const AudioRing& audio, int rate, double from, double padding)
      : audio_(audio),
        rate_(rate),
        first_(std::clamp<std::uint64_t>(std::llround(std::max(from, 0.0) * rate), audio.begin(), audio.end())),
        fft_(quick_size(audio.end() - first_ + std::lround(padding * rate))) {}

  // The channel that is loudest just as the sweep passes, against the rest of the time. Level alone would choose a
  // camera's timecode.
  [[nodiscard]] std::size_t clearest_channel(const Trajectory& trajectory) {
    std::size_t best = 0;
    double best_ratio = 0;
    for (std::size_t channel = 0; audio_.channels() > 1 && channel < audio_.channels(); ++channel) {
      const auto sound = deconvolved(channel, {trajectory, 250, 3500});
      const double ratio = energy(around(sound, rate_, 0, 0.1 + 0.2 * trajectory.scale)) / energy(sound);
      if (ratio > best_ratio) {
        best = channel;
        best_ratio = ratio;
      }
      if (ratio > 0.5) {
        break;
      }
    }
    return best;
  }

  // Circular, with the arrival at its start. Valid until the next call.
  std::span<const float> deconvolved(std::size_t channel, const Sweep& sweep) {
    const std::span<float> samples = fft_.samples();
    std::size_t count = 0;
    double sum = 0;
    for (const auto piece : audio_.from(first_)) {
      for (std::size_t at = channel; at < piece.size(); at += audio_.channels()) {
        sum += samples[count++] = piece[at];
      }
    }
    // An offset or a cut would be a click, and come out as a falling sweep.
    const auto offset = static_cast<float>(sum / static_cast<double>(count));
    const float fade = static_cast<float>(rate_) / 200;
    for (std::size_t at = 0; at < count; ++at) {
      samples[at] = (samples[at] - offset) * std::min(static_cast<float>(std::min(at, count - at)) / fade, 1.0F);
    }
    std::ranges::fill(samples.subspan(count), 0.0F);
    const double lowest = std::max(sweep.lowest, lowest_frequency);
    // The sweep's energy falls by 3 dB an octave.
    unsweep(fft_, rate_, {sweep.trajectory.time - static_cast<double>(first_) / rate_, sweep.trajectory.scale},
            [&](double frequency) {
              return std::sqrt(frequency / Trajectory::reference) * within(frequency, lowest, sweep.highest);
            });
    return samples;
  }

 private:
  static double energy(std::span<const float> samples) {
    double sum = 0;
    for (const double sample : samples) {
      sum += sample * sample;
    }
    return sum;
  }

  const AudioRing& audio_;
  int rate_;
  std::uint64_t first_;
  RealFft fft_;
};

// `reach` seconds either side of the arrival in `sound`, which has time 0 in its middle, once `error` is taken out.
std::vector<float> corrected(const std::vector<float>& sound, int rate, const Trajectory& error, double reach) {
  RealFft fft(quick_size(sound.size()));
  std::ranges::copy(sound, fft.samples().begin());
  unsweep(fft, rate, error, [](double /*frequency*/) { return 1.0; });
  return around(fft.samples(), rate, static_cast<double>(sound.size()) / 2 / rate, reach);
}

// Each round looks more closely, at less of the sound.
std::optional<Sweep> refine(std::span<const float> deconvolved, int rate, const Trajectory& rough, double reach) {
  Sweep sweep{rough};
  std::vector<float> sound = around(deconvolved, rate, 0, reach);
  for (int finest_rounds = 0; finest_rounds < 2;) {
    const std::optional<Arrival> arrival = find_arrival(sound, rate);
    if (!arrival) {
      return std::nullopt;
    }
    finest_rounds += reach == finest_reach ? 1 : 0;
    reach = std::max(reach / 3, finest_reach);
    sound = corrected(sound, rate, arrival->error, reach);
    sweep = {{sweep.trajectory.time + arrival->error.time, sweep.trajectory.scale + arrival->error.scale},
             arrival->lowest,
             arrival->highest};
  }
  // A bang lines up too, at a scale of 0.
  if (!(std::abs(sweep.trajectory.scale / rough.scale - 1) < 0.5)) {
    return std::nullopt;
  }
  sweep.trajectory.scale += sharpest_scale(around(sound, rate, reach, 0.02), rate, sweep.lowest, sweep.highest);
  return sweep;
}

// Digital silence at the end is no recording: the noise would seem to stop there.
std::uint64_t end_of_sound(const AudioRing& audio) {
  const auto pieces = audio.from(audio.begin());
  std::size_t silent = 0;
  for (const auto piece : {pieces[1], pieces[0]}) {
    const auto last = std::find_if(piece.rbegin(), piece.rend(), [](float sample) { return sample != 0; });
    silent += last - piece.rbegin();
    if (last != piece.rend()) {
      break;
    }
  }
  return audio.end() - silent / audio.channels();
}

// Each frequency's response goes on only as long as the recording does after the sweep has passed it. If the recording
// stops with the sweep, the top of the range is given up for the sake of the rest.
double trim_to_recording(Sweep& sweep, double end) {
  const Trajectory& trajectory = sweep.trajectory;
  const double wanted = std::max(0.4, 0.35 * trajectory.scale);
  if (end - trajectory.time_of(std::min(sweep.highest, 8000.0)) < wanted) {
    sweep.highest = std::min(sweep.highest, std::max(trajectory.frequency_at(end - wanted), 1500.0));
  }
  return end - trajectory.time_of(std::min(sweep.highest, 8000.0));
}

}  // namespace

std::optional<Deconvolved> deconvolve(const AudioRing& audio, int rate, const Trajectory& rough, double next) {
  const double reach = 0.25 + 0.5 * rough.scale;
  Excerpt excerpt(audio, rate, rough.time_of(lowest_frequency) - reach, 2 * reach);
  const std::size_t clearest = excerpt.clearest_channel(rough);
  std::optional<Sweep> sweep = refine(excerpt.deconvolved(clearest, {rough, 0, rate / 2.0}), rate, rough, reach);
  if (!sweep) {
    return std::nullopt;
  }
  const double recorded = trim_to_recording(*sweep, static_cast<double>(end_of_sound(audio)) / rate);
  const double undisturbed = next - sweep->trajectory.time_of(5 * Trajectory::reference);  // By its fifth harmonic.
  const double seconds = std::min({recorded, undisturbed, longest_response - lead_in_seconds});
  if (seconds < shortest_response) {
    return std::nullopt;
  }

  Deconvolved result{*sweep, {}};
  const std::size_t channels = audio.channels();
  const double half = (lead_in_seconds + seconds) / 2;
  const auto fade = static_cast<float>(lead_in_seconds / 2 * rate);
  float peak = 0;
  for (std::size_t channel = 0; channel < channels; ++channel) {
    const std::vector<float> response =
        around(excerpt.deconvolved(channel, *sweep), rate, half - lead_in_seconds, half);
    result.response.resize(response.size() * channels);
    for (std::size_t at = 0; at < response.size(); ++at) {
      result.response[at * channels + channel] = response[at] * std::min(static_cast<float>(at) / fade, 1.0F);
      peak = std::max(peak, std::abs(response[at]));
    }
  }
  for (float& sample : result.response) {
    sample = peak > 0 ? sample / (2 * peak) : 0;
  }
  return result;
}

}  // namespace rt60::sweep
