#include "methods/auto_estimator.h"

#include <algorithm>
#include <utility>

namespace rt60 {
namespace {

constexpr double shortest_packet = 0.002;  // Seconds. A shorter gap is no loss, but the mark of an edit.
constexpr double decay_seconds = 3;
constexpr double remembered_seconds = 30;

}  // namespace

AutoEstimator::AutoEstimator(const Setup& setup, sweep::Sweeps sweeps)
    : Estimator(setup), blind_(setup), concealer_(setup.format, longest_dropout), screen_(setup.format, sweeps) {}

void AutoEstimator::on_feed(std::span<const float> samples) {
  const std::size_t channels = format().channels;
  const double rate = format().rate;
  if (static_cast<double>(hole_) >= shortest_packet * rate) {
    blind_.feed(concealer_.fill(std::exchange(hole_, 0)));
  } else if (hole_ > 0) {
    give_up_hole();
  }
  for (std::uint64_t now = position(); !samples.empty();) {
    const bool listens = now >= deaf_until_;
    const std::size_t frames = std::min<std::uint64_t>(
        {samples.size() / channels, screen_.wanted(), listens ? std::uint64_t{max_block} : deaf_until_ - now});
    const auto part = samples.first(frames * channels);
    samples = samples.subspan(part.size());
    if (listens) {
      blind_.feed(concealer_.pass(part));
    } else {
      hole_ = frames;
      give_up_hole();
    }
    now += frames;
    screened_ += frames;
    if (const auto sighting = screen_.add(part); sighting && sighting->is_sure) {
      const double screened = static_cast<double>(screened_) / rate;
      if (listens) {
        blind_.retract(screened - sighting->trajectory.enters(20, 24000));
      }
      deaf_until_ = now + static_cast<std::uint64_t>(
                              std::max(sighting->trajectory.leaves(20, 24000) - screened + decay_seconds, 1.0) * rate);
    }
  }
}

void AutoEstimator::on_skip(std::uint64_t frames) {
  hole_ += frames;
  if (frames == 0 || !concealer_.can_fill(hole_)) {
    give_up_hole();
  }
}

void AutoEstimator::give_up_hole() {
  blind_.skip(std::exchange(hole_, 0));
  concealer_.reset();
}

void AutoEstimator::on_finish() {
  if (hole_ > 0) {
    give_up_hole();
  }
  blind_.finish();
}

Estimate AutoEstimator::screened(Estimate estimate) const {
  const bool after_sweep = deaf_until_ > 0 && static_cast<double>(position()) <
                                                  static_cast<double>(deaf_until_) + remembered_seconds * format().rate;
  const auto sound = std::ranges::find(estimate.fields, "sound", &Fields::value_type::first);
  const bool is_spoken = sound != estimate.fields.end() && sound->second == Value(std::string("speech"));
  // One word dies away as an impulse does, and is too short.
  const bool is_impulse = !is_spoken && estimate.status != status::too_short && screen_.lone_impulse();
  if (is_impulse || (after_sweep && estimate.status != status::ok)) {
    std::erase_if(estimate.fields, [](const auto& field) { return !field.first.starts_with("room-change"); });
    return {.status = test_signal, .fields = std::move(estimate.fields)};
  }
  return estimate;
}

std::optional<Segment> AutoEstimator::next_segment() {
  std::optional<Segment> segment = blind_.next_segment();
  if (segment) {
    segment->estimate = screened(std::move(segment->estimate));
  }
  return segment;
}

void AutoEstimator::on_reset() {
  blind_.reset();
  screen_.reset();
  concealer_.reset();
  hole_ = screened_ = deaf_until_ = 0;
}

}  // namespace rt60
