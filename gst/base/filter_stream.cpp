#include "base/filter_stream.h"

#include <algorithm>
#include <vector>

#include "base/caps.h"
#include "base/mapped_audio.h"
#include "base/message.h"

namespace rt60::gst {
namespace {

constexpr std::size_t max_buffer_samples = std::size_t{1} << 20;  // A filterbank multiplies a buffer's size.
constexpr std::size_t max_coming_rooms = 1024;

}  // namespace

FilterStream::FilterStream(GstElement* element, GstPad* source, const FilterSpec& spec)
    : settings(spec.element.properties, spec.element.defaults), element_(element), source_(source), spec_(spec) {}

bool FilterStream::set_caps(GstCaps* caps) {
  if (processor_ && gst_caps_is_equal(caps, caps_.get())) {
    return true;
  }
  caps_.reset(gst_caps_ref(caps));
  return rebuild();
}

bool FilterStream::rebuild() {
  drain();
  processor_.reset();
  settings.take_change();
  const Format format = format_of(caps_.get());
  processor_ = spec_.make(format, settings.copy());
  if (room_) {
    processor_->set_room(*room_);
  }
  timeline_.start(format.rate, timeline_.time_of(0));

  const GstClockTime delay = gst_util_uint64_scale_int_ceil(processor_->latency(), GST_SECOND, format.rate);
  if (latency.exchange(delay) != delay) {
    gst_element_post_message(element_, gst_message_new_latency(GST_OBJECT(element_)));
  }
  const CapsPtr output = caps_with_format(caps_.get(), processor_->output_format());
  return gst_pad_push_event(source_, gst_event_new_caps(output.get())) != FALSE;
}

GstFlowReturn FilterStream::process(GstBuffer* buffer) {
  if (!processor_) {
    return GST_FLOW_NOT_NEGOTIATED;
  }
  const GstClockTime timestamp = GST_BUFFER_PTS(buffer);
  if (segment_.format == GST_FORMAT_TIME) {
    const GstClockTime stream_time = gst_segment_to_stream_time(&segment_, GST_FORMAT_TIME, timestamp);
    if (GST_CLOCK_TIME_IS_VALID(stream_time)) {
      gst_object_sync_values(GST_OBJECT(element_), stream_time);
    }
  }
  if (const std::optional<Change> change = settings.take_change(); change == Change::restart) {
    rebuild();  // If the caps are refused, the next push says so.
  } else if (change) {
    spec_.update(*processor_, settings.copy());
  }
  if (GST_BUFFER_IS_DISCONT(buffer) || timeline_.jumps(position_, timestamp)) {
    if (const GstFlowReturn flow = drain(); flow != GST_FLOW_OK) {
      return flow;
    }
  }
  timeline_.follow(position_, timestamp);
  const GstFlowReturn flow = run(MappedAudio(buffer, processor_->input_format().channels).samples());
  settings.edit([this](std::any& values) { spec_.observe(*processor_, values); });
  return flow;
}

GstFlowReturn FilterStream::run(std::span<const float> samples) {
  const std::size_t in_channels = processor_->input_format().channels;
  const std::size_t out_channels = processor_->output_format().channels;
  const std::uint64_t delay = processor_->latency();
  GstFlowReturn flow = GST_FLOW_OK;
  while (!samples.empty() && flow == GST_FLOW_OK) {
    const std::size_t frames = std::min(samples.size() / in_channels, max_buffer_samples / out_channels);
    // The first `delay` frames out belong to no input.
    const std::uint64_t first = std::max(position_, delay) - delay;
    const std::size_t unwanted = std::min(frames, first + delay - position_);

    const std::size_t size = frames * out_channels * sizeof(float);
    auto* data = static_cast<float*>(g_malloc(size));
    const std::size_t offset = unwanted * out_channels * sizeof(float);
    BufferPtr output(gst_buffer_new_wrapped_full(GstMemoryFlags{}, data, size, offset, size - offset, data, g_free));
    run_with_rooms(samples.first(frames * in_channels), {data, frames * out_channels});
    samples = samples.subspan(frames * in_channels);

    if (unwanted < frames) {
      GST_BUFFER_PTS(output.get()) = timeline_.time_of(first);
      GST_BUFFER_DURATION(output.get()) = timeline_.time_of(first + frames - unwanted) - timeline_.time_of(first);
      if (first == 0) {
        GST_BUFFER_FLAG_SET(output.get(), GST_BUFFER_FLAG_DISCONT);
      }
      flow = gst_pad_push(source_, output.release());
    }
  }
  return flow;
}

// An estimator sends its event ahead of the buffer in which its interval ends. Waiting for that very frame keeps the
// output the same for every buffer size.
void FilterStream::run_with_rooms(std::span<const float> in, std::span<float> out) {
  const std::size_t in_channels = processor_->input_format().channels;
  const std::size_t out_channels = processor_->output_format().channels;
  while (!in.empty()) {
    std::size_t frames = in.size() / in_channels;
    if (!coming_rooms_.empty()) {
      const std::uint64_t due = timeline_.frame_at(coming_rooms_.front().from);
      if (due <= position_ || coming_rooms_.front().from == 0) {
        apply_next_room();
        continue;
      }
      frames = std::min(frames, due - position_);
    }
    processor_->process(in.first(frames * in_channels), out.first(frames * out_channels));
    in = in.subspan(frames * in_channels);
    out = out.subspan(frames * out_channels);
    position_ += frames;
  }
}

void FilterStream::tell_room(const GstStructure* structure) {
  guint64 timestamp = 0;
  guint64 duration = 0;
  const bool timed = gst_structure_get_uint64(structure, "timestamp", &timestamp) &&
                     gst_structure_get_uint64(structure, "duration", &duration) &&
                     duration < GST_CLOCK_TIME_NONE - timestamp;
  coming_rooms_.push_back({estimate_of(structure), timed ? timestamp + duration : 0});
  // One that names no time holds from now on, so it overtakes those that wait.
  while (coming_rooms_.size() > (timed ? max_coming_rooms : 0)) {
    apply_next_room();
  }
}

void FilterStream::apply_next_room() {
  room_ = std::move(coming_rooms_.front().estimate);
  coming_rooms_.pop_front();
  if (processor_) {
    processor_->set_room(*room_);
  }
}

GstFlowReturn FilterStream::drain() {
  if (position_ == 0) {
    timeline_.loosen();
    return GST_FLOW_OK;
  }
  const GstClockTime end = timeline_.time_of(position_);
  const std::size_t channels = processor_->input_format().channels;
  const std::vector<float> zeros(std::min(processor_->latency(), max_block) * channels);
  GstFlowReturn flow = GST_FLOW_OK;
  for (std::size_t left = processor_->latency(); left > 0 && flow == GST_FLOW_OK; left -= std::min(left, max_block)) {
    flow = run(std::span(zeros).first(std::min(left, max_block) * channels));
  }
  flush();
  timeline_.start(processor_->input_format().rate, end);
  return flow;
}

void FilterStream::set_segment(const GstSegment& segment) {
  segment_ = segment;
  timeline_.start(processor_ ? processor_->input_format().rate : 1,
                  segment.format == GST_FORMAT_TIME ? segment.start : 0);
}

void FilterStream::flush() {
  while (!coming_rooms_.empty()) {
    apply_next_room();
  }
  if (processor_) {
    processor_->reset();
  }
  position_ = 0;
  timeline_.loosen();
}

void FilterStream::stop() {
  processor_.reset();
  caps_.reset();
  coming_rooms_.clear();
  room_.reset();
  segment_ = {};
  timeline_ = {};
  position_ = 0;
}

}  // namespace rt60::gst
