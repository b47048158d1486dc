#include "base/timeline.h"

#include <algorithm>

namespace rt60::gst {
namespace {

// The defaults of the stock audio sinks. GstAudioStreamAlign has their rule, but cannot tell a creep from a step.
constexpr GstClockTime alignment_threshold = 40 * GST_MSECOND;
constexpr GstClockTime discont_wait = GST_SECOND;

}  // namespace

void Timeline::start(int rate, GstClockTime time) {
  rate_ = rate;
  loosen();
  anchor_frame_ = 0;
  anchor_time_ = time;
}

GstClockTime Timeline::deviation(std::uint64_t frame, GstClockTime timestamp) const {
  const GstClockTime expected = time_of(frame);
  return GST_CLOCK_TIME_IS_VALID(timestamp) ? std::max(timestamp, expected) - std::min(timestamp, expected) : 0;
}

bool Timeline::leaps(std::uint64_t frame, GstClockTime timestamp) const {
  return deviation(frame, timestamp) >= discont_wait;
}

Continuity Timeline::judge(std::uint64_t frame, const GstBuffer* buffer) {
  const Continuity continuity =
      GST_BUFFER_IS_DISCONT(buffer) || leaps(frame, buffer->pts) ? Continuity::broken : judge_drift(frame, buffer->pts);
  if (continuity != Continuity::seamless) {
    loosen();
  }
  return continuity;
}

Continuity Timeline::judge_drift(std::uint64_t frame, GstClockTime timestamp) {
  if (!GST_CLOCK_TIME_IS_VALID(timestamp)) {
    return Continuity::seamless;
  }
  const GstClockTime off = deviation(frame, timestamp);
  if (off < alignment_threshold) {
    drift_.reset();
    return Continuity::seamless;
  }
  drift_ = drift_ ? Drift{drift_->since, std::min(drift_->least, off)} : Drift{frame, off};
  if (time_of(frame) - time_of(drift_->since) < discont_wait) {
    return Continuity::seamless;
  }
  // A clock that runs fast or slow creeps over the threshold, where lost audio steps well past it.
  return drift_->least < 2 * alignment_threshold ? Continuity::resynced : Continuity::broken;
}

void Timeline::follow(std::uint64_t frame, GstClockTime timestamp) {
  if (GST_CLOCK_TIME_IS_VALID(timestamp) && !anchored_) {
    anchored_ = true;
    anchor_frame_ = frame;
    anchor_time_ = timestamp;
    drift_.reset();
  }
}

void Timeline::loosen() {
  anchored_ = false;
  drift_.reset();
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
