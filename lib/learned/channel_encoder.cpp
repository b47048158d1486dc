#include "learned/channel_encoder.h"

#include <algorithm>
#include <functional>

#include "core/samples.h"

namespace rt60::learned {
namespace {

constexpr std::size_t overlap = window_length - hop;
constexpr std::size_t step_samples = frames_per_step * hop;
constexpr double short_memory = 0.75;   // From block to block: about two seconds,
constexpr double long_memory = 0.94;    // and about eight.
constexpr double surely_nothing = 0.8;  // Chances.
constexpr double least_foreground = 0.6;
constexpr double least_music = 0.05;
// After a bang or a drop in gain, the peak would take a minute to come down. It starts afresh once the sound has
// stayed 43 dB under it for four seconds.
constexpr float faint = -10;
constexpr std::size_t longest_faint = 320;

bool is_silent(std::span<const float> samples) {
  return samples.empty() || (samples.back() == 0 && largest_magnitude(samples) == 0);
}

bool is_foreground(const Prediction& prediction, const Vagueness& widest) {
  const bool throbbing = prediction.sound_in_room() == sound::claps && prediction.width() > widest.claps;
  return prediction.chance_of_foreground() > least_foreground && !throbbing;
}

}  // namespace

ChannelEncoder::ChannelEncoder(const EstimatorModel& model)
    : calibration_(&model.calibration), trunk_(model), samples_(steps_per_block * step_samples + overlap) {}

void ChannelEncoder::feed(std::span<const float> samples) {
  copy_samples(samples, samples_.data() + held_);
  held_ += samples.size();
}

EncodedBlock ChannelEncoder::end_block(RegressionHead& head) {
  const std::size_t steps = (std::max(held_, overlap) - overlap) / step_samples;
  EncodedBlock block;
  if (is_silent(std::span(samples_).first(held_))) {
    forget();
  } else if (steps > 0) {
    block = classify(encode(steps), head);
  }
  held_ -= steps * step_samples;
  std::shift_left(samples_.begin(), samples_.end(), static_cast<std::ptrdiff_t>(steps * step_samples));
  return block;
}

Evidence ChannelEncoder::encode(std::size_t steps) {
  Evidence evidence;
  for (std::size_t step = 0; step < steps; ++step) {
    bool muted = false;  // Whether the step holds digital silence.
    for (std::size_t index = 0; index < frames_per_step; ++index) {
      const std::span<const float, window_length> window(&samples_[step * step_samples + index * hop], window_length);
      const MelFrame frame = features_.analyse(window);
      trunk_.set(index, frame.levels);
      std::ranges::transform(evidence.octaves, frame.octaves, evidence.octaves.begin(), std::plus{});
      muted = muted || is_silent(window.last<hop>());
      faint_frames_ = frame.loudest < faint ? faint_frames_ + 1 : 0;
    }
    const auto output = trunk_.step();
    if (!muted) {
      evidence.add_step(output, calibration_->least_speech);
    }
  }
  if (faint_frames_ >= longest_faint || evidence.seconds == 0) {
    forget();
    return {};
  }
  return evidence;
}

EncodedBlock ChannelEncoder::classify(const Evidence& evidence, RegressionHead& head) {
  if (evidence.seconds == 0) {
    return {};
  }
  last_ = evidence;
  lately_.scale(short_memory);
  lately_.merge(evidence);
  context_.scale(long_memory);
  context_.merge(evidence);
  const Prediction now = head.predict(lately_);
  if (now.chances[sound::nothing] > surely_nothing) {
    return {evidence};
  }
  // A moment of barking or birdsong can pass for a voice, but the seconds around it do not.
  const Prediction around = head.predict(context_);
  const bool foreground = is_foreground(now, calibration_->vagueness) && is_foreground(around, calibration_->vagueness);
  return {evidence, foreground ? Relevance::foreground : Relevance::background,
          around.chances[sound::music] > least_music, around.width()};
}

void ChannelEncoder::settle() {
  lately_ = context_ = last_;
  lately_.scale(1 / (1 - short_memory));
  context_.scale(1 / (1 - long_memory));
}

void ChannelEncoder::forget() {
  features_.reset();
  trunk_.reset();
  last_.clear();
  lately_.clear();
  context_.clear();
  faint_frames_ = 0;
}

void ChannelEncoder::reset() {
  forget();
  held_ = 0;
}

}  // namespace rt60::learned
