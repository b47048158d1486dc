#pragma once

#include <cstdint>
#include <optional>

#include "coherence/event_analyser.h"
#include "coherence/settings.h"
#include "dsp/histogram.h"

namespace rt60::coherence {

/// The statistics of any number of events, in constant memory.
class EventStatistics {
 public:
  EventStatistics();

  void add(const EventFigures& figures);
  void merge(const EventStatistics& other);
  void clear();

  [[nodiscard]] std::int64_t accepted() const { return accepted_; }
  [[nodiscard]] std::int64_t rejected() const { return rejected_; }
  /// Of the rejected events, those whose decay was too shallow.
  [[nodiscard]] std::int64_t shallow() const { return shallow_; }
  /// Seconds. Empty with no accepted event.
  [[nodiscard]] std::optional<double> rt60(Statistic statistic) const;

 private:
  Histogram fine_;
  Histogram coarse_;
  double sum_ = 0;
  std::int64_t accepted_ = 0;
  std::int64_t rejected_ = 0;
  std::int64_t shallow_ = 0;
};

}  // namespace rt60::coherence
