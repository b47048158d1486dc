#include "learned/change.h"

#include <algorithm>
#include <cmath>

namespace rt60::learned {
namespace {

constexpr std::size_t least_before = 6;  // Blocks.
constexpr std::size_t blocks_per_minute = 120;
constexpr std::size_t long_span = 12;  // Minutes.
constexpr int confirmations = 4;

// Logs of a ratio of reverberation times. Talkers and places in one room differ by less than the first. The longer a
// room has stayed the same, the likelier it is that a few odd seconds are only odd, so a sudden change must be larger.
constexpr double least_sudden_change = 0.38;
constexpr double least_sudden_change_after_hours = 0.65;
constexpr double growth = 0.12;  // For each factor of e in the minutes so far.
constexpr double least_small_change = 0.23;
// How far apart two estimates must lie, in the lengths of their margins.
constexpr double sudden_margins_apart = 1.6;
constexpr double small_margins_apart = 0.8;

}  // namespace

void ChangeDetector::History::push(const Evidence& stretch) {
  ring_[next_] = stretch;
  next_ = (next_ + 1) % ring_.size();
}

Evidence ChangeDetector::History::latest(std::size_t stretches) const {
  Evidence sum;
  for (std::size_t age = 1; age <= stretches; ++age) {
    sum.merge(ring_[(next_ + ring_.size() - age) % ring_.size()]);
  }
  return sum;
}

ChangeDetector::ChangeDetector() : last_blocks_(spans.back()), last_minutes_(long_span) {}

bool ChangeDetector::disagrees(const Evidence& recent, double least_change, double margins_apart,
                               RegressionHead& head) const {
  Evidence earlier = all_;
  earlier.merge(recent, -1);
  const Prediction now = head.predict(recent);
  const Prediction before = head.predict(earlier);
  const double rise = now.values[figure::rt60] - before.values[figure::rt60];
  const double doubt = rise > 0 ? std::hypot(now.below, before.above) : std::hypot(now.above, before.below);
  // A talker who puts on a headset has not left the room.
  const bool heard = now.chance_of_foreground() > 0.5 && now.chance_unheard < 0.5;
  return heard && std::abs(rise) > std::max(least_change, margins_apart * doubt);
}

void ChangeDetector::restart(const Evidence& fresh, std::size_t blocks) {
  all_ = minute_ = fresh;
  blocks_ = blocks;
  tenure_ /= 2;
  disagreements_ = {};
  long_disagreements_ = 0;
}

std::optional<Evidence> ChangeDetector::sudden_change(RegressionHead& head) {
  const double minutes = static_cast<double>(tenure_) / blocks_per_minute;
  const double least_change = std::clamp(least_sudden_change + growth * std::log(minutes), least_sudden_change,
                                         least_sudden_change_after_hours);
  for (std::size_t index = 0; index < spans.size(); ++index) {
    const std::size_t span = spans[index];
    // To save time, a span that agrees is looked at again only when a quarter of it is new.
    const bool due = blocks_ >= span + least_before && (disagreements_[index] > 0 || blocks_ % (span / 4) == 0);
    const bool differs = due && disagrees(last_blocks_.latest(span), least_change, sudden_margins_apart, head);
    disagreements_[index] = differs ? disagreements_[index] + 1 : 0;
    if (disagreements_[index] >= confirmations) {
      // The span may begin in the old room, and the network remembers that for a while longer.
      restart(last_blocks_.latest(span / 2), span / 2);
      return all_;
    }
  }
  return std::nullopt;
}

std::optional<Evidence> ChangeDetector::small_change(RegressionHead& head) {
  last_minutes_.push(minute_);
  minute_.clear();
  const bool differs = blocks_ >= (long_span + long_span / 2) * blocks_per_minute &&
                       disagrees(last_minutes_.latest(long_span), least_small_change, small_margins_apart, head);
  long_disagreements_ = differs ? long_disagreements_ + 1 : 0;
  if (long_disagreements_ < confirmations) {
    return std::nullopt;
  }
  restart(last_minutes_.latest(long_span / 2), long_span / 2 * blocks_per_minute);
  minute_.clear();
  return all_;
}

std::optional<Evidence> ChangeDetector::add(const Evidence& block, RegressionHead& head) {
  last_blocks_.push(block);
  minute_.merge(block);
  all_.merge(block);
  ++blocks_;
  ++tenure_;
  if (auto fresh = sudden_change(head)) {
    return fresh;
  }
  return blocks_ % blocks_per_minute == 0 ? small_change(head) : std::nullopt;
}

void ChangeDetector::reset() {
  restart({}, 0);
  tenure_ = 0;
}

}  // namespace rt60::learned
