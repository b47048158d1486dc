#include "dsp/resampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/format.h"
#include "core/samples.h"
#include "core/simd.h"

namespace rt60 {
namespace {

constexpr double kaiser_beta = 6.9;  // About 71 dB of rejection.
// Every usual pair of rates needs fewer. Odd ones round the time down to one of these, an error below -55 dB.
constexpr std::size_t max_phases = 1024;
constexpr std::size_t batch = 8 * lanes;  // Outputs.

/// The modified Bessel function I0 by its series: many times faster than std::cyl_bessel_i, and start-up counts.
double bessel_i0(double x) {
  double term = 1;
  double total = 1;
  for (int k = 1; term > 1e-9 * total; ++k) {
    term *= x * x / (4.0 * k * k);
    total += term;
  }
  return total;
}

/// The filter for an output that lies `fraction` of a sample after tap size / 2 - 1. `cutoff` is 1 for no filtering.
void design(std::span<float> taps, double fraction, double cutoff) {
  const double half = static_cast<double>(taps.size()) / 2;
  double total = 0;
  for (std::size_t k = 0; k < taps.size(); ++k) {
    const double t = static_cast<double>(k) - (half - 1) - fraction;
    const double x = std::numbers::pi * cutoff * t;
    const double window = bessel_i0(kaiser_beta * std::sqrt(std::max(0.0, 1 - t * t / (half * half))));
    taps[k] = static_cast<float>(window * (x == 0 ? 1 : std::sin(x) / x));
    total += taps[k];
  }
  for (float& tap : taps) {
    tap = static_cast<float>(tap / total);
  }
}

// Outputs that are summed side by side do not wait for each other.
[[gnu::always_inline]] inline void dot(const float* input, const float* filters, std::size_t taps,
                                       const std::uint32_t* starts, const std::uint32_t* rows, float* output) {
  std::array<Lanes, lanes> totals{};
  for (std::size_t k = 0; k < taps; k += lanes) {
#pragma GCC unroll 8
    for (std::size_t n = 0; n < lanes; ++n) {
      totals[n] += load(input + starts[n] + k) * load(filters + rows[n] + k);
    }
  }
  store(output, sums(totals));
}

RT60_VECTOR_CLONES void convolve(const float* input, const float* filters, std::size_t taps,
                                 const std::uint32_t* starts, const std::uint32_t* rows,
                                 std::span<float> output) noexcept {
  std::size_t n = 0;
  for (; n + lanes <= output.size(); n += lanes) {
    dot(input, filters, taps, starts + n, rows + n, &output[n]);
  }
  // The last few the same way, so that rounding does not depend on where the input was cut.
  if (n < output.size()) {
    std::array<std::uint32_t, lanes> last_starts{};
    std::array<std::uint32_t, lanes> last_rows{};
    std::array<float, lanes> last{};
    std::copy(starts + n, starts + output.size(), last_starts.begin());
    std::copy(rows + n, rows + output.size(), last_rows.begin());
    dot(input, filters, taps, last_starts.data(), last_rows.data(), last.data());
    std::copy_n(last.begin(), output.size() - n, &output[n]);
  }
}

/// In whole batches. A tap set's taps lie one vector apart, so that each vector of input is loaded once for them all.
RT60_VECTOR_CLONES void convolve_branches(const float* input, std::span<const Resampler::TapSet> sets,
                                          std::size_t count, float* output) noexcept {
  for (std::size_t first = 0; first < count; first += batch) {
    std::array<Lanes, batch / lanes> totals{};
    for (const Resampler::TapSet& set : sets) {
#pragma GCC unroll 16
      for (std::size_t m = 0; m + 1 < totals.size() + set.taps.size(); ++m) {
        const Lanes samples = load(input + set.offset + first + m * lanes);
#pragma GCC unroll 4
        for (std::size_t k = 0; k < set.taps.size(); ++k) {
          if (k <= m && m - k < totals.size()) {
            totals[m - k] += set.taps[k] * samples;
          }
        }
      }
    }
#pragma GCC unroll 8
    for (std::size_t n = 0; n < totals.size(); ++n) {
      store(output + first + n * lanes, totals[n]);
    }
  }
}

}  // namespace

Resampler::Resampler(int from, int to, int channels, int length)
    : channels_(channels),
      up_(to / std::gcd(from, to)),
      down_(from / std::gcd(from, to)),
      taps_(from == to ? 0 : padded((length * std::max(up_, down_) + up_ - 1) / up_)),
      phases_(std::min(up_, max_phases)),
      max_output_((max_block * up_ / down_ + 2 + batch) / batch * batch),
      filters_(phases_ * taps_),
      input_(channels_ * (taps_ + max_block) + down_),
      output_(channels_ * max_output_),
      starts_(max_output_),
      rows_(max_output_) {
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    design(std::span(filters_).subspan(phase * taps_, taps_), static_cast<double>(phase) / static_cast<double>(phases_),
           std::min(1.0, static_cast<double>(to) / from));
  }
  if (up_ == 1) {
    split_into_branches();
  }
  reset();
}

// All but one tap of one branch lie at zeros of the sinc, and are dropped.
void Resampler::split_into_branches() {
  constexpr std::size_t reach = std::tuple_size_v<decltype(TapSet::taps)> * lanes;
  const std::size_t length = max_output_ + taps_ / down_ + reach;
  branches_.resize(down_ * length);
  for (std::size_t branch = 0; branch < down_; ++branch) {
    for (std::size_t first = 0; first * down_ < taps_; first += first % lanes + 1 < lanes ? 1 : reach - lanes + 1) {
      TapSet set{.offset = branch * length + first};
      for (std::size_t k = 0; k < set.taps.size(); ++k) {
        const std::size_t tap = (first + k * lanes) * down_ + branch;
        set.taps[k] = tap < taps_ ? filters_[tap] : 0;
      }
      if (std::ranges::any_of(set.taps, [](float tap) { return std::abs(tap) > 1e-12F; })) {
        tap_sets_.push_back(set);
      }
    }
  }
}

void Resampler::decimate(std::span<const float> input, std::span<float> output) {
  for (std::size_t branch = 0; branch < down_; ++branch) {
    extract_channel(input, branch, down_, &branches_[branch * (branches_.size() / down_)]);
  }
  convolve_branches(branches_.data(), tap_sets_, output.size(), output.data());
}

void Resampler::reset() {
  std::ranges::fill(input_, 0.0F);
  held_ = taps_ == 0 ? 0 : taps_ / 2 - 1;
  phase_ = produced_ = 0;
}

std::size_t Resampler::process(std::span<const float> interleaved, std::optional<std::size_t> only) {
  const std::size_t frames = interleaved.size() / channels_;
  if (taps_ == 0) {
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      if (only.value_or(channel) == channel) {
        extract_channel(interleaved, channel, channels_, &output_[channel * max_output_]);
      } else {
        std::fill_n(&output_[channel * max_output_], frames, 0.0F);
      }
    }
    return produced_ = frames;
  }

  const std::size_t available = held_ + frames;
  const std::size_t whole_step = down_ / up_;
  const std::size_t phase_step = down_ % up_;
  std::size_t start = 0;
  std::size_t phase = phase_;
  std::size_t count = 0;
  if (up_ == 1) {
    count = available < taps_ ? 0 : (available - taps_) / down_ + 1;
    start = count * down_;
  }
  for (; start + taps_ <= available; ++count) {
    starts_[count] = start;
    rows_[count] = (phases_ == up_ ? phase : phase * phases_ / up_) * taps_;
    start += whole_step;
    phase += phase_step;
    if (phase >= up_) {
      phase -= up_;
      ++start;
    }
  }
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    float* row = &input_[channel * (taps_ + max_block)];
    if (only.value_or(channel) != channel) {
      std::fill_n(row, taps_, 0.0F);
      std::fill_n(&output_[channel * max_output_], count, 0.0F);
      continue;
    }
    extract_channel(interleaved, channel, channels_, row + held_);
    const std::span<float> output(&output_[channel * max_output_], count);
    if (up_ == 1) {
      decimate({row, (available + down_ - 1) / down_ * down_}, output);
    } else {
      convolve(row, filters_.data(), taps_, starts_.data(), rows_.data(), output);
    }
    std::copy(row + start, row + available, row);
  }
  held_ = available - start;
  phase_ = phase;
  return produced_ = count;
}

}  // namespace rt60
