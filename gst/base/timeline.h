#pragma once

#include <gst/gst.h>

#include <cstdint>

namespace rt60::gst {

/// Gives each frame of a stream its timestamp. It counts frames, so that times do not depend on buffer size or on
/// there being timestamps at all, and follows the timestamps when they drift away from the count.
class Timeline {
 public:
  /// Frame 0 is at `time`, until a timestamp says otherwise.
  void start(int rate, GstClockTime time);

  /// Whether a buffer that starts at `frame` with `timestamp` shows that audio is missing or repeated.
  [[nodiscard]] bool jumps(std::uint64_t frame, GstClockTime timestamp) const;
  /// Takes in the timestamp, which may be GST_CLOCK_TIME_NONE, of a buffer that starts at `frame`.
  void follow(std::uint64_t frame, GstClockTime timestamp);
  /// Makes the next follow() take its timestamp exactly.
  void loosen() { anchored_ = false; }

  [[nodiscard]] GstClockTime time_of(std::uint64_t frame) const;
  /// The frame nearest to `time`; 0 if that is before the start.
  [[nodiscard]] std::uint64_t frame_at(GstClockTime time) const;

 private:
  [[nodiscard]] GstClockTime deviation(std::uint64_t frame, GstClockTime timestamp) const;

  int rate_ = 1;
  bool anchored_ = false;
  std::uint64_t anchor_frame_ = 0;
  GstClockTime anchor_time_ = 0;
};

}  // namespace rt60::gst
