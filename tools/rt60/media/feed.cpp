#include "media/feed.h"

#include <gst/audio/audio.h>

#include <utility>

#include "base/mapped_audio.h"

namespace rt60::command {
namespace {

gst::Ptr<GstPad> make_pad(GstPadDirection direction) {
  return gst::Ptr<GstPad>(GST_PAD(gst_object_ref_sink(gst_pad_new(nullptr, direction))));
}

gboolean drop_event(GstPad* /*pad*/, GstObject* /*parent*/, GstEvent* event) {
  gst_event_unref(event);
  return TRUE;
}

}  // namespace

Feed::Feed(const AudioFormat& format)
    : format_(format), inlet_(make_pad(GST_PAD_SRC)), outlet_(make_pad(GST_PAD_SINK)) {
  gst_pad_set_element_private(outlet_.get(), this);
  gst_pad_set_chain_function(outlet_.get(), receive);
  gst_pad_set_event_function(outlet_.get(), drop_event);
  if (format.rate < min_rate || format.rate > max_rate) {
    pipeline_.append("audioresample");
  }
}

Feed::~Feed() {
  gst_pad_set_active(inlet_.get(), FALSE);
  gst_pad_set_active(outlet_.get(), FALSE);
}

GstFlowReturn Feed::receive(GstPad* pad, GstObject* /*parent*/, GstBuffer* buffer) {
  // The caller's code runs later, so that its exceptions pass through no element.
  static_cast<Feed*>(gst_pad_get_element_private(pad))->received_.emplace_back(buffer);
  return GST_FLOW_OK;
}

void Feed::connect() {
  const gst::Ptr<GstPad> first(gst_element_get_static_pad(pipeline_.first(), "sink"));
  const gst::Ptr<GstPad> last(gst_element_get_static_pad(pipeline_.last(), "src"));
  gst_pad_link_full(inlet_.get(), first.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(last.get(), outlet_.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(outlet_.get(), TRUE);
  pipeline_.play();
  gst_pad_set_active(inlet_.get(), TRUE);
}

void Feed::start(Pipeline::OnMessage on_message, OnAudio on_audio) {
  on_message_ = std::move(on_message);
  on_audio_ = std::move(on_audio);
  frames_ = 0;
  if (!gst_pad_is_linked(inlet_.get())) {
    connect();
  }
  const gst::CapsPtr caps(gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING, GST_AUDIO_NE(F32), "layout",
                                              G_TYPE_STRING, "interleaved", "rate", G_TYPE_INT, format_.rate,
                                              "channels", G_TYPE_INT, format_.channels, nullptr));
  if (format_.channels > 2) {
    gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK, guint64{0}, nullptr);
  }
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (GstEvent* event :
       {gst_event_new_stream_start("rt60"), gst_event_new_caps(caps.get()), gst_event_new_segment(&segment)}) {
    gst_pad_push_event(inlet_.get(), event);
  }
  deliver();
}

void Feed::send(gst::Ptr<GstEvent> event) {
  gst_pad_push_event(inlet_.get(), event.release());
  deliver();
}

void Feed::push(std::span<const float> samples) {
  GstBuffer* buffer = gst_buffer_new_memdup(samples.data(), samples.size_bytes());
  const auto now = [this] { return gst_util_uint64_scale_int_round(frames_, GST_SECOND, format_.rate); };
  GST_BUFFER_PTS(buffer) = now();
  frames_ += samples.size() / format_.channels;
  GST_BUFFER_DURATION(buffer) = now() - GST_BUFFER_PTS(buffer);
  const GstFlowReturn flow = gst_pad_push(inlet_.get(), buffer);
  deliver();
  if (flow != GST_FLOW_OK) {
    throw std::runtime_error(std::string("The elements do not take this audio: ") + gst_flow_get_name(flow));
  }
}

void Feed::finish() { send(gst::Ptr<GstEvent>(gst_event_new_eos())); }

void Feed::play(Recording& recording, const std::function<void(double)>& on_progress) {
  recording.read([this](std::span<const float> samples) { push(samples); }, on_progress);
  finish();
}

void Feed::deliver() {
  pipeline_.take_messages(on_message_);
  if (on_audio_) {
    for (const gst::BufferPtr& buffer : received_) {
      on_audio_(gst::MappedAudio(buffer.get(), 1).samples());
    }
  }
  received_.clear();
}

}  // namespace rt60::command
