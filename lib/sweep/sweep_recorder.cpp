#include "sweep/sweep_recorder.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace rt60::sweep {
namespace {

constexpr std::size_t longest_seconds = 70;
constexpr std::size_t most_values = 1 << 26;  // 256 MB.
constexpr double decay_seconds = 5;           // After the sweep has passed 12 kHz.
constexpr double silence_seconds = 0.5;       // Digital silence, which also stands for the end of the stream.
constexpr double never = std::numeric_limits<double>::infinity();

const Format& checked(const Format& format) {
  validate(format);
  require_audio(format, "rt60sweep");
  return format;
}

// A harmonic runs ahead of its sweep, the fifth by 1.6 times the scale.
bool belong_together(const Trajectory& first, const Trajectory& second) {
  return std::abs(second.time - first.time) < 1.8 * std::max(first.scale, second.scale);
}

}  // namespace

SweepRecorder::SweepRecorder(const Format& format, Handler handler)
    : rate_(checked(format).rate),
      handler_(std::move(handler)),
      audio_(format.channels, std::min(longest_seconds * format.rate, most_values / format.channels)),
      bands_(format),
      finder_(static_cast<double>(bands_.hop()) / format.rate) {}

void SweepRecorder::add(std::span<const float> samples) {
  audio_.append(samples);
  if (bands_.add(samples)) {
    step();
  }
}

void SweepRecorder::step() {
  if (const auto sighting = finder_.add(bands_.powers())) {
    if (pending_ && !belong_together(pending_->trajectory, sighting->trajectory)) {
      hand_over(sighting->trajectory.time > pending_->trajectory.time ? sighting->trajectory.time : never);
    }
    if (!pending_ || sighting->votes >= pending_->votes) {
      pending_ = sighting;
    }
  }
  silent_steps_ = std::ranges::max(bands_.powers()) > 0 ? 0 : silent_steps_ + 1;
  const double now = static_cast<double>(audio_.end()) / rate_;
  if (pending_ && (now > pending_->trajectory.time_of(std::min(12000.0, rate_ / 2.0)) + decay_seconds ||
                   static_cast<double>(silent_steps_ * bands_.hop()) > silence_seconds * rate_)) {
    hand_over(never);
  }
}

void SweepRecorder::hand_over(double next) {
  if (const auto sighting = std::exchange(pending_, std::nullopt)) {
    if (auto result = deconvolve(audio_, rate_, sighting->trajectory, next)) {
      handler_(std::move(*result));
    }
  }
}

void SweepRecorder::stop() {
  hand_over(never);
  reset();
}

void SweepRecorder::reset() {
  if (audio_.end() > 0) {
    audio_.clear();
    bands_.reset();
    finder_.reset();
    pending_.reset();
    silent_steps_ = 0;
  }
}

}  // namespace rt60::sweep
