#include "sweep/guard.h"

#include <algorithm>
#include <utility>

namespace rt60::sweep {
namespace {

constexpr double decay_seconds = 3;
constexpr double remembered_seconds = 30;

}  // namespace

Guard::Guard(const Setup& setup, std::unique_ptr<Estimator> blind)
    : Estimator(setup), blind_(std::move(blind)), screen_(setup.format) {}

void Guard::on_feed(std::span<const float> samples) {
  const std::size_t channels = format().channels;
  while (!samples.empty()) {
    const auto part = samples.first(std::min(samples.size(), screen_.wanted() * channels));
    samples = samples.subspan(part.size());
    const bool listens = screened_ >= deaf_until_;
    if (listens) {
      blind_->feed(part);
    }
    screened_ += part.size() / channels;
    if (const auto sighting = screen_.add(part); sighting && sighting->is_sure) {
      if (listens) {
        blind_->reset();
      }
      // A whole number of the screen's hops from now, so that the way the input is cut up changes nothing.
      const double rest =
          sighting->trajectory.time_of(24000) + decay_seconds - static_cast<double>(screened_) / format().rate;
      const auto hops = static_cast<std::uint64_t>(std::max(rest, 1.0) * format().rate) / screen_.wanted();
      deaf_until_ = screened_ + hops * screen_.wanted();
    }
  }
}

void Guard::on_skip(std::uint64_t frames) { blind_->skip(frames); }

Estimate Guard::on_read() {
  Estimate estimate = blind_->read();
  const bool after_sweep = deaf_until_ > 0 && static_cast<double>(screened_) <
                                                  static_cast<double>(deaf_until_) + remembered_seconds * format().rate;
  const auto sound = std::ranges::find(estimate.fields, "sound", &Fields::value_type::first);
  const bool is_spoken = sound != estimate.fields.end() && sound->second == Value(std::string("speech"));
  if (estimate.status == status::ok ? !is_spoken && screen_.lone_impulse() : after_sweep) {
    std::erase_if(estimate.fields, [](const auto& field) { return !field.first.starts_with("room-change"); });
    return {.status = test_signal, .fields = std::move(estimate.fields)};
  }
  return estimate;
}

void Guard::on_reset() {
  blind_->reset();
  screen_.reset();
  screened_ = deaf_until_ = 0;
}

}  // namespace rt60::sweep
