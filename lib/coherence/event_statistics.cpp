#include "coherence/event_statistics.h"

namespace rt60::coherence {
namespace {

constexpr std::size_t fine_bins = 1000;  // Each 0.5 % wide.
// Each 7 % wide, as the paper's bins are at the 0.8 s of its room. Equal widths in seconds would be too coarse for a
// booth and too fine for a hall.
constexpr std::size_t coarse_bins = 72;
constexpr double peak_dominance = 0.6;  // A stray event or two below the rest is not a peak.

}  // namespace

EventStatistics::EventStatistics()
    : fine_(shortest_rt60, longest_rt60, fine_bins, Histogram::Scale::logarithmic),
      coarse_(shortest_rt60, longest_rt60, coarse_bins, Histogram::Scale::logarithmic) {}

void EventStatistics::add(const EventFigures& figures) {
  if (figures.reason != reason::ok) {
    ++rejected_;
    shallow_ += figures.reason == reason::too_shallow ? 1 : 0;
    return;
  }
  fine_.add(figures.rt60);
  coarse_.add(figures.rt60);
  sum_ += figures.rt60;
  ++accepted_;
}

void EventStatistics::merge(const EventStatistics& other) {
  fine_.merge(other.fine_);
  coarse_.merge(other.coarse_);
  sum_ += other.sum_;
  accepted_ += other.accepted_;
  rejected_ += other.rejected_;
  shallow_ += other.shallow_;
}

void EventStatistics::clear() {
  fine_.clear();
  coarse_.clear();
  sum_ = 0;
  accepted_ = rejected_ = shallow_ = 0;
}

std::optional<double> EventStatistics::rt60(Statistic statistic) const {
  if (accepted_ == 0) {
    return std::nullopt;
  }
  if (statistic == Statistic::mean) {
    return sum_ / static_cast<double>(accepted_);
  }
  if (statistic == Statistic::peak) {
    return coarse_.lowest_peak(peak_dominance);
  }
  // The middle event, or of an even number the mean of the middle two.
  const double nudge = 0.25 / static_cast<double>(accepted_);
  return (fine_.quantile(0.5 - nudge).value_or(no_value) + fine_.quantile(0.5 + nudge).value_or(no_value)) / 2;
}

}  // namespace rt60::coherence
