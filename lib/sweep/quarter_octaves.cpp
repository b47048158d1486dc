#include "sweep/quarter_octaves.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/samples.h"
#include "core/simd.h"

namespace rt60::sweep {
namespace {

/// Sums each run of `factor` samples. `ones` holds as many ones, then zeros up to a whole number of lanes.
RT60_VECTOR_CLONES void sum_runs(const float* samples, const float* ones, std::size_t factor,
                                 std::span<float> output) noexcept {
  for (std::size_t run = 0; run < output.size(); run += lanes) {
    std::array<Lanes, lanes> totals{};
    for (std::size_t at = 0; at < factor; at += lanes) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < lanes; ++k) {
        totals[k] += load(samples + (run + k) * factor + at) * load(ones + at);
      }
    }
    store(&output[run], sums(totals));
  }
}

RT60_VECTOR_CLONES void multiply(const float* a, const float* b, std::span<float> product) noexcept {
  for (std::size_t index = 0; index < product.size(); ++index) {
    product[index] = a[index] * b[index];
  }
}

}  // namespace

QuarterOctaves::QuarterOctaves(const Format& format)
    : channels_(format.channels),
      factor_(format.rate / min_rate),
      fft_(2 * half),
      input_(hop() * channels_ + lanes),
      ones_(padded(factor_)),
      previous_(half * channels_) {
  std::fill_n(ones_.begin(), factor_, 1.0F);
  for (std::size_t index = 0; index < window_.size(); ++index) {
    window_[index] = std::pow(std::sin(std::numbers::pi_v<float> * static_cast<float>(index) / (2 * half)), 2.0F);
  }
  const double bin_width = format.rate / static_cast<double>(2 * hop());
  for (std::size_t band = 0; band <= count; ++band) {
    // Where bins are wider than the lowest bands, each of those still gets one.
    edges_[band] = std::max<std::size_t>(std::ceil(lower_edge(band) / bin_width), band > 0 ? edges_[band - 1] + 1 : 0);
  }
}

double QuarterOctaves::lower_edge(std::size_t band) { return 200 * std::exp2(static_cast<double>(band) / 4); }

bool QuarterOctaves::add(std::span<const float> samples) {
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    extract_channel(samples, channel, channels_, &input_[channel * hop() + filled_]);
  }
  filled_ += samples.size() / channels_;
  if (filled_ < hop()) {
    return false;
  }
  filled_ = 0;
  powers_ = {};
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    add_channel(channel);
  }
  return true;
}

void QuarterOctaves::add_channel(std::size_t channel) {
  const std::span<float> frame = fft_.samples();
  float* const kept = &previous_[channel * half];
  multiply(kept, window_.data(), frame.first(half));
  sum_runs(&input_[channel * hop()], ones_.data(), factor_, {kept, half});
  multiply(kept, &window_[half], frame.last(half));
  std::array<float, half> bins;
  fft_.forward(bins);
  for (std::size_t band = 0; band < count; ++band) {
    powers_[band] += std::reduce(bins.data() + edges_[band], bins.data() + edges_[band + 1]);
  }
}

void QuarterOctaves::reset() {
  std::ranges::fill(previous_, 0.0F);
  filled_ = 0;
}

}  // namespace rt60::sweep
