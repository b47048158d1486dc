#include "dereverb/loudness.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rt60::dereverb {
namespace {

constexpr int ticks_a_second = 200;
constexpr std::size_t block_ticks = 20;

// A block holds speech if it stands out from the background, is not far under the recent speech, and was not removed
// as noise. These are ratios of energy, and the changes are those of one block.
constexpr double over_background = 3;
constexpr double background_rise = 1.05;
constexpr double under_loudest = 0.04;
constexpr double loudest_fall = 0.985;
constexpr double least_kept = 0.04;
constexpr double remembered_blocks = 150;

constexpr float most_make_up = 4;
constexpr float fastest_change = 1.07F;  // Of the make-up gain in a block: 6 dB a second.
constexpr float full_scale = 0.98F;
constexpr float attack = 0.55F;  // The share of the way to its target that the gain goes in a tick.
constexpr float release = 0.04F;

/// BS.1770's two filters, for any rate: a shelf of 4 dB for the head, and a high-pass filter.
Sections k_weighting(double rate) {
  const double k = std::tan(std::numbers::pi * 1682 / rate);
  const double high = std::pow(10, 4.0 / 20);
  const double damping = std::numbers::sqrt2 * k;
  const double middle = std::sqrt(high) * damping;
  const double a0 = 1 + damping + k * k;
  const Biquad shelf{(high + middle + k * k) / a0, 2 * (k * k - high) / a0, (high - middle + k * k) / a0,
                     2 * (k * k - 1) / a0, (1 - damping + k * k) / a0};
  const double pole = std::exp(-2 * std::numbers::pi * 38.1 / rate);
  return {shelf, {1, -2, 1, -2 * pole, pole * pole}};
}

double squared(double value) { return value * value; }

}  // namespace

LoudnessKeeper::LoudnessKeeper(const Format& format, std::size_t latency)
    : tick_frames_(format.rate / ticks_a_second),
      in_filters_(format.channels, Cascade(k_weighting(format.rate))),
      out_filters_(in_filters_),
      ticks_(latency / tick_frames_ + 2) {
  reset();
}

void LoudnessKeeper::reset() {
  for (std::size_t channel = 0; channel < in_filters_.size(); ++channel) {
    in_filters_[channel].reset();
    out_filters_[channel].reset();
  }
  std::ranges::fill(ticks_, Tick{});
  blocks_ = {};
  frames_ = ticks_in_block_ = 0;
  quietest_ = loudest_ = 0;
  ceiling_ = full_scale;
  gain_ = enabled_ ? make_up_ : 1;
  step_ = 0;
}

void LoudnessKeeper::set_enabled(bool enabled) {
  if (enabled && !enabled_ && gain_ == 1) {
    reset();  // What it last heard is stale.
  }
  enabled_ = enabled;
}

void LoudnessKeeper::process(std::span<const float> in, std::span<float> out) {
  for (std::size_t at = 0; at < in.size() && (enabled_ || gain_ != 1); at += in_filters_.size()) {
    process_frame(&in[at], &out[at]);
    if (++frames_ == tick_frames_) {
      end_tick();
    }
  }
}

void LoudnessKeeper::process_frame(const float* in, float* out) {
  Tick& tick = ticks_.front();
  float peak = 0;
  for (std::size_t channel = 0; channel < in_filters_.size(); ++channel) {
    tick.energy += squared(in_filters_[channel].step(in[channel]));
    tick.peak = std::max(tick.peak, std::abs(in[channel]));
    blocks_.front().out += squared(out_filters_[channel].step(out[channel]));
    peak = std::max(peak, std::abs(out[channel]));
  }
  gain_ += step_;
  if (gain_ * peak > ceiling_) {  // Now and then a peak comes out higher than it went in.
    gain_ = ceiling_ / peak;
    step_ = 0;
  }
  for (std::size_t channel = 0; channel < in_filters_.size(); ++channel) {
    out[channel] = std::clamp(gain_ * out[channel], -ceiling_, ceiling_);  // Against rounding.
  }
}

void LoudnessKeeper::end_tick() {
  frames_ = 0;
  blocks_.front().in += ticks_[ticks_.size() - 2].energy;
  if (++ticks_in_block_ == block_ticks) {
    end_block();
  }
  const float coming = std::ranges::max(ticks_, {}, &Tick::peak).peak;
  std::shift_right(ticks_.begin(), ticks_.end(), 1);
  ticks_.front() = {};
  ceiling_ = std::max(full_scale, coming);
  const float target = !enabled_ ? 1 : coming * make_up_ > ceiling_ ? ceiling_ / coming : make_up_;
  if (std::abs(target - gain_) < 1e-3F) {
    gain_ = target;
  }
  step_ = (target - gain_) * (enabled_ && target < gain_ ? attack : release) / static_cast<float>(tick_frames_);
}

void LoudnessKeeper::end_block() {
  ticks_in_block_ = 0;
  Energy moment;
  for (const Energy& block : blocks_) {
    moment = {moment.in + block.in, moment.out + block.out};
  }
  const double newest = blocks_.front().in;
  // The first block of all is partly the latency's silence.
  if (blocks_[1].in > 0 && newest > 0) {
    quietest_ = quietest_ > 0 ? std::min(quietest_ * background_rise, newest) : newest;
  }
  loudest_ = std::max(loudest_ * loudest_fall, moment.in);
  std::shift_right(blocks_.begin(), blocks_.end(), 1);
  blocks_.front() = {};
  const double background = quietest_ * static_cast<double>(blocks_.size());
  if (background > 0 && moment.in > std::max(over_background * background, under_loudest * loudest_) &&
      moment.out > least_kept * moment.in) {
    // What is remembered counts for no more than speech at the recent level would, so a bang is soon forgotten.
    const double kept = std::min(1 - 1 / remembered_blocks, remembered_blocks * loudest_ / (speech_.in + moment.in));
    speech_ = {kept * speech_.in + moment.in, kept * speech_.out + moment.out};
    const float wanted = std::min(static_cast<float>(std::sqrt(speech_.in / speech_.out)), most_make_up);
    make_up_ = std::clamp(wanted, make_up_ / fastest_change, make_up_ * fastest_change);
  }
}

}  // namespace rt60::dereverb
