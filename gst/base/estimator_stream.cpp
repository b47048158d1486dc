#include "base/estimator_stream.h"

#include <algorithm>
#include <cmath>

#include "base/mapped_audio.h"
#include "base/message.h"
#include "core/float_environment.h"

namespace rt60::gst {

EstimatorStream::EstimatorStream(GstElement* element, const GstSegment& segment, const EstimatorSpec& spec)
    : settings(spec.element.properties, spec.element.defaults), element_(element), segment_(segment), spec_(spec) {}

void EstimatorStream::with_estimator(const std::function<void(Estimator&)>& work) {
  const std::scoped_lock lock(mutex_);
  if (estimator_) {
    const FloatEnvironment environment;
    work(*estimator_);
  }
}

void EstimatorStream::set_format(const Format& format, GstAudioFormat samples, bool live) {
  to_floats_ = {samples, GST_AUDIO_FORMAT_F32};
  live_ = live;
  if (!estimator_ || estimator_->format() != format) {
    rebuild(format);
  }
}

void EstimatorStream::rebuild(const Format& format) {
  report_pending();
  settings.take_change();
  built_window_ = window;
  const Setup setup{format, static_cast<double>(built_window_) / GST_SECOND, live_};
  timeline_.start(format.rate, timeline_.time_of(position_));
  position_ = 0;
  const std::scoped_lock lock(mutex_);
  // First, so that audio of a refused format cannot reach the old one.
  estimator_.reset();
  const FloatEnvironment environment;
  estimator_ = spec_.make(setup, settings.copy());
}

void EstimatorStream::apply_requests() {
  if (settings.take_change() || window != built_window_) {
    rebuild(Format(estimator_->format()));
  }
  if (reset_wanted.exchange(false)) {
    flush();
  }
}

void EstimatorStream::feed(GstBuffer* buffer) {
  if (!estimator_) {
    throw Error("Audio came before its caps.");
  }
  apply_requests();
  finished_ = false;
  if (runs_backwards(segment_)) {
    return;
  }
  if (timeline_.judge(position_, buffer) == Continuity::broken) {
    break_until(GST_BUFFER_PTS(buffer));
  }
  timeline_.follow(position_, GST_BUFFER_PTS(buffer));

  const std::size_t channels = estimator_->format().channels;
  const int rate = estimator_->format().rate;
  const std::uint64_t interval_frames =
      std::max<std::uint64_t>(1, gst_util_uint64_scale_int_round(interval, rate, GST_SECOND));
  if (pending_ >= interval_frames) {
    report(false);
  }
  const bool gap = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP);
  const BufferPtr floats = to_floats_.convert(buffer);
  const MappedAudio audio(floats.get(), static_cast<int>(channels));
  for (auto rest = audio.samples(); !rest.empty();) {
    // At most a second at a time, so that events are collected before they pile up.
    const std::size_t frames =
        std::min<std::uint64_t>({rest.size() / channels, interval_frames - pending_, std::uint64_t(rate)});
    {
      const std::scoped_lock lock(mutex_);
      gap ? estimator_->skip(frames) : estimator_->feed(rest.first(frames * channels));
    }
    rest = rest.subspan(frames * channels);
    position_ += frames;
    pending_ += frames;
    post_events();
    if (pending_ == interval_frames) {
      report(false);
    }
  }
}

void EstimatorStream::interrupt() {
  break_until(GST_CLOCK_TIME_NONE);
  report_pending();
}

void EstimatorStream::break_until(GstClockTime time) {
  with_estimator([](Estimator& estimator) { estimator.skip(0); });
  post_events();
  if (timeline_.leaps(position_, time)) {
    report_pending();
  }
  timeline_.loosen();
}

void EstimatorStream::resume_at(GstClockTime time) {
  timeline_.loosen();
  timeline_.follow(position_, time);
  timeline_.loosen();
}

void EstimatorStream::finish() {
  if (estimator_ && reset_wanted.exchange(false)) {
    flush();
  }
  with_estimator([](Estimator& estimator) { estimator.finish(); });
  post_events();
  report(true);
  finished_ = true;
}

void EstimatorStream::begin_stream() {
  if (std::exchange(finished_, false)) {
    flush();
  } else if (pending_ > 0) {
    interrupt();
  }
}

void EstimatorStream::flush() {
  with_estimator([this](Estimator& estimator) {
    estimator.reset();
    timeline_.start(estimator.format().rate, timeline_.time_of(position_));
  });
  position_ = pending_ = 0;
}

void EstimatorStream::stop() {
  const std::scoped_lock lock(mutex_);
  estimator_.reset();
  timeline_ = {};
  position_ = pending_ = 0;
  finished_ = false;
}

void EstimatorStream::report_pending() {
  if (pending_ > 0) {
    report(false);
  }
}

void EstimatorStream::report(bool final) {
  Estimate estimate;
  with_estimator([&estimate](Estimator& estimator) { estimate = estimator.read(); });
  StructurePtr structure = to_structure(estimate, spec_.method, final);
  const GstClockTime start = timeline_.time_of(position_ - pending_);
  set_times(structure.get(), segment_, start, timeline_.time_of(position_) - start);
  pending_ = 0;

  if (estimator_ && send_events) {
    const Ptr<GstPad> source(gst_element_get_static_pad(element_, "src"));
    gst_pad_push_event(source.get(),
                       gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, gst_structure_copy(structure.get())));
  }
  post(std::move(structure));
}

void EstimatorStream::post_events() {
  while (estimator_) {
    std::optional<Event> event;
    with_estimator([&event](Estimator& estimator) { event = estimator.next_event(); });
    if (!event) {
      return;
    }
    StructurePtr structure = to_structure(*event, spec_.method);
    const std::uint64_t frame = std::llround(std::max(event->time, 0.0) * estimator_->format().rate);
    set_times(structure.get(), segment_, timeline_.time_of(frame), std::llround(event->duration * GST_SECOND));
    post(std::move(structure));
  }
}

void EstimatorStream::post(StructurePtr structure) {
  if (post_messages) {
    gst_element_post_message(element_, gst_message_new_element(GST_OBJECT(element_), structure.release()));
  }
}

}  // namespace rt60::gst
