#include "learned/segmenter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rt60::learned {
namespace {

constexpr std::size_t least_before = 6;  // Blocks.
constexpr std::size_t blocks_per_review = 4;
constexpr std::size_t blocks_per_minute = 120;
constexpr std::size_t long_span = 12;  // Minutes.
constexpr int long_confirmations = 4;

// Talkers and places in one room differ by less than the first. The longer a room has stayed the same, the likelier it
// is that a few odd seconds are only odd, so a sudden change must be larger.
constexpr Separation sudden{.least = 0.38, .margins = 1.6};
constexpr double least_sudden_change_after_hours = 0.65;
constexpr double growth = 0.12;  // For each factor of e in the minutes so far.
constexpr Separation small{.least = 0.23, .margins = 0.8};
// A call goes back and forth, so less is asked of a return to a room that was left within these seconds.
constexpr Separation of_returns{.least = 0.3, .margins = 1};
constexpr double longest_absence = 120;
constexpr double longest_lead = 1;  // Seconds of a pause that go to the segment after it.

/// How many of the newest stretches belong to `now`: the split that brings most of them to the side that they are like.
std::size_t locate(const History& history, std::size_t reach, const Prediction& before, const Prediction& now,
                   RegressionHead& head) {
  constexpr std::size_t least = 3;
  std::size_t best = least;
  double total = 0;
  double most = 0;
  for (std::size_t age = least; age < reach && age + 1 < history.size(); ++age) {
    const Prediction around = head.predict(history.sum(age - 1, age + 2));
    total += around.distance_to(before) - around.distance_to(now);
    if (total > most) {
      most = total;
      best = age + 1;
    }
  }
  return best;
}

}  // namespace

Segmenter::Segmenter() : last_blocks_(block_tests.back().span + 2 * least_before), last_minutes_(3 * long_span / 2) {}

Evidence Segmenter::with_earlier_visits(Evidence evidence) const {
  if (revisited_) {
    evidence.merge(rooms_.all()[*revisited_].evidence);
  }
  return evidence;
}

std::optional<Segmenter::Disagreement> Segmenter::judge(const Evidence& recent, Separation separation,
                                                        RegressionHead& head) const {
  const Prediction now = head.predict(recent);
  // The whole segment lies between its two parts. This saves time, since it is known already.
  if (now.chance_of_foreground() <= 0.5 || (now.distance_to(prediction_) < separation.least / 4 && !revisited_)) {
    return std::nullopt;
  }
  Evidence earlier = with_earlier_visits(evidence_);
  earlier.merge(recent, -1);
  const Prediction before = head.predict(earlier);
  return differ(now, before, separation) ? std::optional(Disagreement{before, now}) : std::nullopt;
}

bool Segmenter::was_just_left(const Prediction& prediction) const {
  const std::optional<std::size_t> room = rooms_.find(prediction);
  return room && room != revisited_ && rooms_.all()[*room].left > last_blocks_.at(0).end - longest_absence;
}

Segmenter::Boundary Segmenter::cut(History& history, std::size_t reach, const Disagreement& sides,
                                   RegressionHead& head) {
  const std::size_t count = locate(history, reach, sides.before, sides.now, head);
  const double first = history.at(count - 1).start;
  const double time = first - std::clamp((first - history.at(count).end) / 2, 0.0, longest_lead);
  evidence_.merge(history.sum(0, count), -1);
  const Boundary boundary{time, rooms_.add(evidence_, time, head)};

  // The stretch at the boundary may hold both rooms, and the network remembers the old one for a while longer.
  history.keep(std::max<std::size_t>(count - 2, 3));
  evidence_ = history.sum(0, history.size());
  last_minutes_.keep(&history == &last_minutes_ ? history.size() : 0);
  minute_ = {};
  blocks_ = 0;
  tenure_ /= 2;
  disagreements_ = {};
  long_disagreements_ = 0;
  review(head);
  return boundary;
}

std::optional<Segmenter::Boundary> Segmenter::sudden_change(RegressionHead& head) {
  const double minutes = static_cast<double>(tenure_) / blocks_per_minute;
  const Separation of_new_rooms{
      std::clamp(sudden.least + growth * std::log(minutes), sudden.least, least_sudden_change_after_hours),
      sudden.margins};
  for (std::size_t index = 0; index < block_tests.size(); ++index) {
    const auto [span, confirmations, needs_known_room] = block_tests[index];
    // To save time, a span that agrees is looked at again only when a quarter of it is new.
    const bool due = last_blocks_.size() >= span + (revisited_ ? 2 : least_before) &&
                     (disagreements_[index] > 0 || blocks_ % (span / 4) == 0) &&
                     !(needs_known_room && rooms_.all().empty());
    const auto sides =
        due ? judge(last_blocks_.sum(0, span), needs_known_room ? of_returns : of_new_rooms, head) : std::nullopt;
    if (!sides || (needs_known_room && !was_just_left(sides->now))) {
      disagreements_[index] = 0;
    } else if (++disagreements_[index] >= confirmations) {
      return cut(last_blocks_, span + 2 * least_before, *sides, head);
    }
  }
  return std::nullopt;
}

std::optional<Segmenter::Boundary> Segmenter::small_change(RegressionHead& head) {
  last_minutes_.push(std::exchange(minute_, {}));
  const bool due = last_minutes_.size() >= long_span + long_span / 2;
  const auto sides = due ? judge(last_minutes_.sum(0, long_span), small, head) : std::nullopt;
  long_disagreements_ = sides ? long_disagreements_ + 1 : 0;
  if (!sides || long_disagreements_ < long_confirmations) {
    return std::nullopt;
  }
  return cut(last_minutes_, last_minutes_.size(), *sides, head);
}

void Segmenter::review(RegressionHead& head) {
  prediction_ = head.predict(evidence_);
  revisited_ = rooms_.find(prediction_);
}

std::optional<Segmenter::Boundary> Segmenter::add(const Stretch& block, RegressionHead& head) {
  last_blocks_.push(block);
  minute_.start = minute_.evidence.seconds > 0 ? minute_.start : block.start;
  minute_.end = block.end;
  minute_.evidence.merge(block.evidence);
  evidence_.merge(block.evidence);
  ++tenure_;
  ++blocks_;
  if (blocks_ % blocks_per_review == 1 || blocks_ < 2 * blocks_per_review) {
    review(head);
  }
  if (const auto boundary = sudden_change(head)) {
    return boundary;
  }
  return blocks_ % blocks_per_minute == 0 ? small_change(head) : std::nullopt;
}

std::optional<Stretch> Segmenter::retract(double time) {
  if (last_blocks_.size() == 0 || last_blocks_.at(0).end <= time) {
    return std::nullopt;
  }
  const Stretch block = last_blocks_.at(0);
  last_blocks_.pop();
  evidence_.merge(block.evidence, -1);
  if (last_blocks_.size() == 0 && evidence_.seconds < step_seconds / 2) {
    evidence_.clear();
  }
  return block;
}

void Segmenter::reset() {
  rooms_.clear();
  last_blocks_.keep(0);
  last_minutes_.keep(0);
  minute_ = {};
  evidence_.clear();
  prediction_ = {};
  revisited_.reset();
  blocks_ = tenure_ = 0;
  disagreements_ = {};
  long_disagreements_ = 0;
}

}  // namespace rt60::learned
