#include "envelope/smoother.h"

#include <cmath>
#include <numbers>

#include "dsp/butterworth.h"

namespace rt60::envelope {
namespace {

constexpr double time_constants = 10;  // What lies further ahead is 87 dB down.

/// One frame, which may be filtered in place.
void step(const Biquad& filter, const float* in, float* out, std::span<float> state) {
  const auto gain = static_cast<float>(filter.b0);
  const auto pole = static_cast<float>(-filter.a1);
  for (std::size_t channel = 0; channel < state.size(); ++channel) {
    const float x = gain * in[channel];
    const float y = x + state[channel];
    state[channel] = x + pole * y;
    out[channel] = y;
  }
}

}  // namespace

Smoother::Smoother(double cutoff, bool zero_phase, int rate, std::size_t channels)
    : filter_(butterworth::lowpass(1, cutoff, rate).front()),
      look_ahead_(zero_phase ? std::lround(time_constants * rate / (2 * std::numbers::pi * cutoff)) : 0),
      forward_state_(channels),
      backward_state_(channels),
      unused_frame_(channels) {
  if (zero_phase) {
    blocks_.emplace(look_ahead_ * channels, look_ahead_ * channels);
  }
}

void Smoother::reset() {
  std::ranges::fill(forward_state_, 0.0F);
  if (blocks_) {
    blocks_->reset();
  }
}

void Smoother::process(std::span<float> samples) {
  for (std::size_t at = 0; at < samples.size(); at += forward_state_.size()) {
    step(filter_, &samples[at], &samples[at], forward_state_);
  }
  if (blocks_) {
    blocks_->process(samples, [this](auto input, auto output) { run_backwards(input, output); });
  }
}

// The newer half only settles the filter; the older half is the result.
void Smoother::run_backwards(std::span<const float> input, std::span<float> output) {
  std::ranges::fill(backward_state_, 0.0F);
  for (std::size_t at = input.size(); at > 0;) {
    at -= backward_state_.size();
    step(filter_, &input[at], at < output.size() ? &output[at] : unused_frame_.data(), backward_state_);
  }
}

}  // namespace rt60::envelope
