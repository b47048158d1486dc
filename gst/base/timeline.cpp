#include "base/timeline.h"

#include <algorithm>

namespace rt60::gst {
namespace {

constexpr GstClockTime rounding = 2 * GST_MSECOND;  // Containers store whole milliseconds.
constexpr GstClockTime jump = 40 * GST_MSECOND;     // As the stock audio sinks judge it.

}  // namespace

void Timeline::start(int rate, GstClockTime time) {
  rate_ = rate;
  anchored_ = false;
  anchor_frame_ = 0;
  anchor_time_ = time;
}

GstClockTime Timeline::deviation(std::uint64_t frame, GstClockTime timestamp) const {
  const GstClockTime expected = time_of(frame);
  return GST_CLOCK_TIME_IS_VALID(timestamp) ? std::max(timestamp, expected) - std::min(timestamp, expected) : 0;
}

bool Timeline::jumps(std::uint64_t frame, GstClockTime timestamp) const { return deviation(frame, timestamp) > jump; }

void Timeline::follow(std::uint64_t frame, GstClockTime timestamp) {
  if (GST_CLOCK_TIME_IS_VALID(timestamp) && (!anchored_ || deviation(frame, timestamp) > rounding)) {
    anchored_ = true;
    anchor_frame_ = frame;
    anchor_time_ = timestamp;
  }
}

GstClockTime Timeline::time_of(std::uint64_t frame) const {
  if (frame >= anchor_frame_) {
    return anchor_time_ + gst_util_uint64_scale_int_round(frame - anchor_frame_, GST_SECOND, rate_);
  }
  return anchor_time_ -
         std::min(anchor_time_, gst_util_uint64_scale_int_round(anchor_frame_ - frame, GST_SECOND, rate_));
}

std::uint64_t Timeline::frame_at(GstClockTime time) const {
  if (time >= anchor_time_) {
    return anchor_frame_ + gst_util_uint64_scale_int_round(time - anchor_time_, rate_, GST_SECOND);
  }
  return anchor_frame_ -
         std::min(anchor_frame_, gst_util_uint64_scale_int_round(anchor_time_ - time, rate_, GST_SECOND));
}

}  // namespace rt60::gst
