#include "harness.h"

#include <gst/audio/audio.h>

#include <cmath>
#include <stdexcept>

#include "base/mapped_audio.h"
#include "base/message.h"

namespace rt60::test {

bool Message::has(const char* name) const { return gst_structure_has_field(structure_.get(), name) != FALSE; }

double Message::number(const char* name) const {
  if (gint64 count = 0; gst_structure_get_int64(structure_.get(), name, &count)) {
    return static_cast<double>(count);
  }
  double value = 0;
  return gst_structure_get_double(structure_.get(), name, &value) ? value : no_value;
}

GstClockTime Message::time(const char* name) const {
  guint64 value = GST_CLOCK_TIME_NONE;
  gst_structure_get_uint64(structure_.get(), name, &value);
  return value;
}

bool Message::flag(const char* name) const {
  gboolean value = FALSE;
  return gst_structure_get_boolean(structure_.get(), name, &value) && value;
}

std::string Message::text(const char* name) const {
  return gst::take_string(g_strdup(gst_structure_get_string(structure_.get(), name)));
}

std::vector<double> Message::array(const char* name) const {
  return gst::doubles_of(gst_structure_get_value(structure_.get(), name)).value_or(std::vector<double>{});
}

std::string Message::serialised() const { return gst::take_string(gst_structure_to_string(structure_.get())); }

std::string Message::without_times() const {
  const Message copy(structure_.get());
  gst_structure_remove_fields(copy.structure_.get(), "timestamp", "stream-time", "running-time", nullptr);
  return copy.serialised();
}

Harness::Harness(const std::string& launch, int rate, int channels)
    : harness_(gst_harness_new_parse(launch.c_str())), bus_(gst_bus_new()) {
  gst_harness_set_live(harness_, FALSE);
  gst_element_set_bus(harness_->element, bus_.get());
  const gst::Ptr<GstPad> ghost(gst_element_get_static_pad(harness_->element, "src"));
  const gst::Ptr<GstPad> target(gst_ghost_pad_get_target(GST_GHOST_PAD(ghost.get())));
  last_.reset(gst_pad_get_parent_element(target.get()));
  set_format(rate, channels);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  send(gst_event_new_segment(&segment));
}

Harness::~Harness() {
  last_.reset();
  posted_.clear();
  gst_bus_set_flushing(bus_.get(), TRUE);
  gst_harness_teardown(harness_);
}

void Harness::set_format(int rate, int channels, const std::string& extra) {
  jump_to(origin_ + gst_util_uint64_scale_int_round(frames_, GST_SECOND, rate_));
  rate_ = rate;
  channels_ = channels;
  const std::string text = std::string("audio/x-raw, layout=interleaved, format=" GST_AUDIO_NE(F32) ", rate=") +
                           std::to_string(rate) + ", channels=" + std::to_string(channels) +
                           (channels > 2 ? ", channel-mask=(bitmask)0" : "") + (extra.empty() ? "" : ", " + extra);
  const gst::CapsPtr caps(gst_caps_from_string(text.c_str()));
  send(gst_event_new_caps(caps.get()));
}

gst::BufferPtr Harness::make_buffer(std::span<const float> samples) {
  gst::BufferPtr buffer(samples.empty() ? gst_buffer_new()
                                        : gst_buffer_new_memdup(samples.data(), samples.size_bytes()));
  const GstClockTime start = gst_util_uint64_scale_int_round(frames_, GST_SECOND, rate_);
  frames_ += samples.size() / channels_;
  GST_BUFFER_PTS(buffer.get()) = origin_ + start;
  GST_BUFFER_DURATION(buffer.get()) = gst_util_uint64_scale_int_round(frames_, GST_SECOND, rate_) - start;
  return buffer;
}

GstFlowReturn Harness::push(gst::BufferPtr buffer) { return gst_pad_push(harness_->srcpad, buffer.release()); }

GstFlowReturn Harness::push(const Signal& samples, std::size_t frames) {
  GstFlowReturn flow = GST_FLOW_OK;
  for (std::size_t at = 0; at < samples.size() && flow == GST_FLOW_OK; at += frames * channels_) {
    flow = push(make_buffer(std::span(samples).subspan(at, std::min(frames * channels_, samples.size() - at))));
  }
  return flow;
}

void Harness::jump_to(GstClockTime time) {
  origin_ = time;
  frames_ = 0;
}

void Harness::seek(GstClockTime time) {
  send(gst_event_new_flush_start());
  send(gst_event_new_flush_stop(TRUE));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = time;
  send(gst_event_new_segment(&segment));
  jump_to(time);
}

void Harness::send(GstEvent* event) { gst_harness_push_event(harness_, event); }

void Harness::end() { send(gst_event_new_eos()); }

std::vector<gst::BufferPtr> Harness::buffers() {
  std::vector<gst::BufferPtr> result;
  while (GstBuffer* buffer = gst_harness_try_pull(harness_)) {
    result.emplace_back(buffer);
  }
  return result;
}

Signal Harness::output() {
  Signal result;
  for (const gst::BufferPtr& buffer : buffers()) {
    const gst::MappedAudio audio(buffer.get(), 1);
    result.insert(result.end(), audio.samples().begin(), audio.samples().end());
  }
  return result;
}

void Harness::read_bus() {
  while (GstMessage* message = gst_bus_pop(bus_.get())) {
    gst::Ptr<GstMessage> owned(message);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT) {
      posted_.push_back(std::move(owned));
    } else if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR && error_.empty()) {
      GError* error = nullptr;
      gst_message_parse_error(message, &error, nullptr);
      error_ = gst::Ptr<GError>(error)->message;
    }
  }
}

std::vector<Message> Harness::messages(const char* name) {
  read_bus();
  std::vector<Message> result;
  std::erase_if(posted_, [&](const gst::Ptr<GstMessage>& message) {
    const bool wanted = gst_message_has_name(message.get(), name) != FALSE;
    if (wanted) {
      result.emplace_back(gst_message_get_structure(message.get()));
    }
    return wanted;
  });
  return result;
}

std::vector<Message> Harness::estimate_events() {
  std::vector<Message> result;
  while (const gst::Ptr<GstEvent> event{gst_harness_try_pull_event(harness_)}) {
    if (gst::is_estimate(event.get())) {
      result.emplace_back(gst_event_get_structure(event.get()));
    }
  }
  return result;
}

Message Harness::final_message() {
  end();
  std::vector<Message> all = messages();
  if (all.empty()) {
    throw std::runtime_error("No message was posted. " + error());
  }
  return std::move(all.back());
}

std::string Harness::error() {
  read_bus();
  return error_;
}

}  // namespace rt60::test
