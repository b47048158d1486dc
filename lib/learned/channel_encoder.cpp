#include "learned/channel_encoder.h"

#include <algorithm>
#include <functional>

namespace rt60::learned {
namespace {

constexpr std::size_t frames_per_block = steps_per_block * frames_per_step;
constexpr double memory = 0.75;         // Of `lately_` from block to block: about two seconds.
constexpr double surely_nothing = 0.9;  // A chance.
// After a bang or a drop in gain, the peak would take a minute to come down. It starts afresh once the sound has
// stayed 43 dB under it for four seconds.
constexpr float faint = -10;
constexpr std::size_t longest_faint = 320;

}  // namespace

ChannelEncoder::ChannelEncoder(const EstimatorModel& model)
    : trunk_(model.trunk, steps_per_block), samples_(window_length) {}

std::size_t ChannelEncoder::missing() const {
  return frames_ == frames_per_block ? 0 : (frames_per_block - frames_ - 1) * hop + window_length - held_;
}

void ChannelEncoder::feed(std::span<const float> samples) {
  while (!samples.empty()) {
    const std::size_t count = std::min(samples.size(), window_length - held_);
    std::ranges::copy(samples.first(count), &samples_[held_]);
    samples = samples.subspan(count);
    held_ += count;
    if (held_ == window_length) {
      analyse_frame();
      std::copy(samples_.begin() + hop, samples_.end(), samples_.begin());
      held_ -= hop;
    }
  }
}

void ChannelEncoder::analyse_frame() {
  const MelFrame frame = features_.analyse(std::span<const float, window_length>(samples_));
  // Within a step, a band's frames lie together, so that a patch of neighbouring bands is one run of values.
  const auto step = trunk_.input().subspan(frames_ / frames_per_step * frames_per_step * mel_bands);
  for (std::size_t band = 0; band < mel_bands; ++band) {
    step[band * frames_per_step + frames_ % frames_per_step] = frame.levels[band];
  }
  std::ranges::transform(block_.octaves, frame.octaves, block_.octaves.begin(), std::plus{});
  if (std::all_of(samples_.end() - hop, samples_.end(), [](float sample) { return sample == 0; })) {
    muted_.set(frames_ / frames_per_step);
  }
  ++frames_;
  faint_frames_ = frame.loudest < faint ? faint_frames_ + 1 : 0;
}

Evidence ChannelEncoder::end_block(RegressionHead& head) {
  Evidence block = block_;
  const std::span<const float> output = trunk_.process(frames_ / frames_per_step);
  for (std::size_t step = 0; step < frames_ / frames_per_step; ++step) {
    if (!muted_[step]) {
      block.add_step(output.subspan(step * block.sums.size(), block.sums.size()));
    }
  }
  const bool all_faint = faint_frames_ >= longest_faint || muted_.all();
  muted_.reset();
  block_.clear();
  frames_ = 0;
  if (all_faint) {
    features_.reset();
    trunk_.reset();
    lately_.clear();
    faint_frames_ = 0;
    return {};
  }
  lately_.scale(memory);
  lately_.merge(block);
  return block.seconds > 0 && head.predict(lately_).chance_of_nothing() < surely_nothing ? block : Evidence{};
}

void ChannelEncoder::reset() {
  features_.reset();
  trunk_.reset();
  held_ = frames_ = faint_frames_ = 0;
  muted_.reset();
  block_.clear();
  lately_.clear();
}

}  // namespace rt60::learned
