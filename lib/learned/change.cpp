#include "learned/change.h"

#include <cmath>

namespace rt60::learned {
namespace {

constexpr std::size_t least_before = 6;  // Blocks.
// Logs of a ratio of reverberation times. Talkers and places in one room differ by less than the first.
constexpr double least_change = 0.3;
constexpr double margins_apart = 1.6;
constexpr int confirmations = 4;

}  // namespace

ChangeDetector::ChangeDetector() : ring_(spans.back()) {}

Evidence ChangeDetector::latest(std::size_t blocks) const {
  Evidence sum;
  for (std::size_t age = 1; age <= blocks; ++age) {
    sum.merge(ring_[(next_ + ring_.size() - age) % ring_.size()]);
  }
  return sum;
}

bool ChangeDetector::disagrees(std::size_t span, RegressionHead& head) const {
  if (blocks_ < span + least_before) {
    return false;
  }
  const Evidence recent = latest(span);
  Evidence earlier = all_;
  earlier.merge(recent, -1);
  const Prediction now = head.predict(recent);
  const Prediction before = head.predict(earlier);
  const double change = std::abs(now.values[figure::rt60] - before.values[figure::rt60]);
  const double doubt = std::hypot(now.margins[figure::rt60], before.margins[figure::rt60]);
  return now.chance_of_nothing() < 0.5 && change > least_change && change > margins_apart * doubt;
}

std::optional<Evidence> ChangeDetector::add(const Evidence& block, RegressionHead& head) {
  ring_[next_] = block;
  next_ = (next_ + 1) % ring_.size();
  all_.merge(block);
  ++blocks_;
  for (std::size_t index = 0; index < spans.size(); ++index) {
    disagreements_[index] = disagrees(spans[index], head) ? disagreements_[index] + 1 : 0;
    if (disagreements_[index] >= confirmations) {
      // The span may begin in the old room, and the network remembers that for a while longer.
      blocks_ = spans[index] / 2;
      all_ = latest(blocks_);
      disagreements_ = {};
      return all_;
    }
  }
  return std::nullopt;
}

void ChangeDetector::reset() {
  next_ = blocks_ = 0;
  all_.clear();
  disagreements_ = {};
}

}  // namespace rt60::learned
