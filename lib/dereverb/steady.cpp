#include "dereverb/steady.h"

#include <algorithm>
#include <limits>

namespace rt60::dereverb {
namespace {

constexpr std::size_t stretches = 6;
constexpr std::size_t stretch_frames = 80;
constexpr float smoothing = 0.3F;
// Smoothed noise dips to about this fraction of its mean within the stretches.
constexpr float minimum_over_mean = 0.3F;
// The first frame is half empty, and the minimum of the next few would be too low.
constexpr std::size_t settling_frames = 8;

// Reverberation in a bin fluctuates like noise, and stays within 3 dB for 8 frames about once in a thousand.
constexpr std::size_t note_frames = 8;
constexpr float note_range = 2;

constexpr float unset = std::numeric_limits<float>::max();

void keep_lower(std::span<float> kept, const float* other) {
  for (std::size_t bin = 0; bin < kept.size(); ++bin) {
    kept[bin] = std::min(kept[bin], other[bin]);
  }
}

}  // namespace

SteadySound::SteadySound(std::size_t bins)
    : bins_(bins),
      smoothed_(bins),
      minima_(stretches * bins, unset),
      recent_(note_frames * bins),
      highest_(bins),
      noise_(bins),
      steady_(bins) {}

void SteadySound::reset() {
  frames_ = 0;
  std::ranges::fill(minima_, unset);
  for (auto* values : {&smoothed_, &recent_, &noise_, &steady_}) {
    std::ranges::fill(*values, 0.0F);
  }
}

void SteadySound::update(std::span<const float> power) {
  // Digital silence, as from a muted microphone, is no measure of the background.
  if (std::ranges::all_of(power, [](float value) { return value == 0; })) {
    return;
  }
  track_noise(power);
  find_notes(power);
  ++frames_;
}

void SteadySound::track_noise(std::span<const float> power) {
  const float step = std::max(smoothing, 1 / static_cast<float>(frames_ + 1));
  for (std::size_t bin = 0; bin < bins_; ++bin) {
    smoothed_[bin] += step * (power[bin] - smoothed_[bin]);
  }
  const std::span current(&minima_[frames_ / stretch_frames % stretches * bins_], bins_);
  if (frames_ % stretch_frames == 0 || frames_ < settling_frames) {
    std::ranges::copy(smoothed_, current.begin());
  }
  keep_lower(current, smoothed_.data());
  std::ranges::copy(current, noise_.begin());
  for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
    keep_lower(noise_, &minima_[stretch * bins_]);
  }
  for (float& level : noise_) {
    level *= 1 / minimum_over_mean;
  }
}

void SteadySound::find_notes(std::span<const float> power) {
  std::copy_n(power.begin(), bins_, &recent_[frames_ % note_frames * bins_]);
  std::copy_n(power.begin(), bins_, steady_.begin());
  std::copy_n(power.begin(), bins_, highest_.begin());
  for (std::size_t frame = 0; frame < note_frames; ++frame) {
    const float* past = &recent_[frame * bins_];
    keep_lower(steady_, past);
    for (std::size_t bin = 0; bin < bins_; ++bin) {
      highest_[bin] = std::max(highest_[bin], past[bin]);
    }
  }
  for (std::size_t bin = 0; bin < bins_; ++bin) {
    const float highest = highest_[bin];
    const float note = highest < note_range * steady_[bin] ? highest : 0.0F;
    steady_[bin] = std::max(note, noise_[bin]);
  }
}

}  // namespace rt60::dereverb
