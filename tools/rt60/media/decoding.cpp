#include "media/decoding.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "core/format.h"
#include "media/wav_length.h"

namespace rt60::command {
namespace {

void check_readable(const std::string& path) {
  struct stat info {};
  if (stat(path.c_str(), &info) != 0 || access(path.c_str(), R_OK) != 0) {
    throw std::runtime_error(std::generic_category().message(errno));
  }
  if (S_ISDIR(info.st_mode)) {
    throw std::runtime_error("This is a folder with no recordings");
  }
  if (S_ISREG(info.st_mode) && info.st_size == 0) {
    throw std::runtime_error("The file is empty");
  }
}

int channels_of(const GstCaps* caps) {
  int channels = 0;
  if (gst_caps_get_size(caps) > 0) {
    gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels);
  }
  return channels;
}

// audioconvert crashes on 64 channels or more, so they must not reach it.
GstPadProbeReturn limit_channels(GstPad* pad, const GstCaps* caps) {
  if (channels_of(caps) <= max_sources) {
    return GST_PAD_PROBE_OK;
  }
  GST_ELEMENT_ERROR(GST_PAD_PARENT(pad), STREAM, FORMAT,
                    ("The recording has %d channels; at most %d are supported", channels_of(caps), max_sources),
                    (nullptr));
  return GST_PAD_PROBE_DROP;
}

GstPadProbeReturn on_decoded_query(GstPad* pad, GstPadProbeInfo* info, gpointer /*data*/) {
  if (GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info)) != GST_QUERY_ACCEPT_CAPS) {
    return GST_PAD_PROBE_OK;
  }
  GstCaps* caps = nullptr;
  gst_query_parse_accept_caps(GST_PAD_PROBE_INFO_QUERY(info), &caps);
  return limit_channels(pad, caps);
}

// Also keeps the caps, which the pad itself holds only once all downstream has taken them.
GstPadProbeReturn on_decoded_event(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
  if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) != GST_EVENT_CAPS) {
    return GST_PAD_PROBE_OK;
  }
  GstCaps* given = nullptr;
  gst_event_parse_caps(GST_PAD_PROBE_INFO_EVENT(info), &given);
  gst::CapsPtr& caps = *static_cast<gst::CapsPtr*>(data);
  caps.reset(gst_caps_copy(given));
  // Parsers give no mask for a number of channels that has no usual layout, and audioconvert demands one.
  if (channels_of(given) > 2 && !gst_structure_has_field(gst_caps_get_structure(given, 0), "channel-mask")) {
    gst_caps_set_simple(caps.get(), "channel-mask", GST_TYPE_BITMASK, guint64{0}, nullptr);
    gst_event_unref(GST_PAD_PROBE_INFO_EVENT(info));
    GST_PAD_PROBE_INFO_DATA(info) = gst_event_new_caps(caps.get());
  }
  return limit_channels(pad, caps.get());
}

GstPadProbeReturn on_first_audio(GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer data) {
  static_cast<Decoding*>(data)->has_audio = true;
  return GST_PAD_PROBE_REMOVE;
}

GstPadProbeReturn on_first_bytes(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  std::string start(gst_buffer_get_size(GST_PAD_PROBE_INFO_BUFFER(info)), '\0');
  gst_buffer_extract(GST_PAD_PROBE_INFO_BUFFER(info), 0, start.data(), start.size());
  static_cast<Decoding*>(data)->ignores_wav_length = wav_stream_has_no_length(start);
  return GST_PAD_PROBE_REMOVE;
}

GstPadProbeReturn refuse_random_access(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
  if (GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info)) != GST_QUERY_SCHEDULING) {
    return GST_PAD_PROBE_OK;
  }
  gst_query_add_scheduling_mode(GST_PAD_PROBE_INFO_QUERY(info), GST_PAD_MODE_PUSH);
  return GST_PAD_PROBE_HANDLED;
}

// A parser that reads in a thread of its own, as that of AIFF does, can push audio before decodebin has linked it.
// It then stops for good.
GstPadProbeReturn wait_for_link(GstPad* pad, GstPadProbeInfo* /*info*/, gpointer data) {
  constexpr int most_milliseconds = 2000;
  const gst::CapsPtr caps(gst_pad_get_current_caps(pad));
  const bool is_audio = caps && gst_structure_has_name(gst_caps_get_structure(caps.get(), 0), "audio/x-raw");
  for (int waited = 0; is_audio && waited < most_milliseconds; ++waited) {
    if (gst_pad_is_linked(static_cast<Decoding*>(data)->outlet.get())) {
      break;
    }
    g_usleep(1000);
  }
  return GST_PAD_PROBE_REMOVE;
}

void set_up_parser(GstElement* /*decoder*/, GstElement* element, Decoding* decoding) {
  if (decoding->ignores_wav_length && g_object_class_find_property(G_OBJECT_GET_CLASS(element), "ignore-length")) {
    g_object_set(element, "ignore-length", TRUE, nullptr);
  }
  if (const gst::Ptr<GstPad> pad{gst_element_get_static_pad(element, "src")}) {
    gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, wait_for_link, decoding, nullptr);
  }
}

void link_first_track(GstElement* /*decoder*/, GstPad* pad, Decoding* decoding) {
  if (!gst_pad_is_linked(decoding->outlet.get())) {
    gst_pad_link(pad, decoding->outlet.get());
  }
}

}  // namespace

bool can_be_read_twice(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_regular_file(path, ignored);
}

Decoding::Decoding(const std::string& path, GstElement* source, GstElement* decoder, GstElement* converter)
    : outlet(gst_element_get_static_pad(converter, "sink")) {
  if (path != "-") {
    check_readable(path);
    g_object_set(source, "location", path.c_str(), nullptr);
  }
  const gst::Ptr<GstPad> inlet(gst_element_get_static_pad(source, "src"));
  if (!can_be_read_twice(path)) {
    gst_pad_add_probe(inlet.get(), GST_PAD_PROBE_TYPE_BUFFER, on_first_bytes, this, nullptr);
    // To find out whether it has random access, filesrc would open and close a named pipe, and lose what is in it.
    gst_pad_add_probe(inlet.get(), GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, refuse_random_access, nullptr, nullptr);
  } else if (const WavLength length = wav_file_length(path); length == WavLength::too_short) {
    ignores_wav_length = true;
  } else if (length == WavLength::odd) {
    // With random access, wavparse looks for chunks after the audio, trips on the padding byte and gives nothing.
    gst_pad_add_probe(inlet.get(), GST_PAD_PROBE_TYPE_QUERY_UPSTREAM, refuse_random_access, nullptr, nullptr);
  }

  const gst::CapsPtr audio(gst_caps_new_empty_simple("audio/x-raw"));
  g_object_set(decoder, "caps", audio.get(), "expose-all-streams", FALSE, nullptr);
  g_signal_connect(decoder, "element-added", G_CALLBACK(set_up_parser), this);
  g_signal_connect(decoder, "pad-added", G_CALLBACK(link_first_track), this);
  gst_pad_add_probe(outlet.get(), GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, on_decoded_query, nullptr, nullptr);
  gst_pad_add_probe(outlet.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_decoded_event, &caps, nullptr);
  gst_pad_add_probe(outlet.get(), GST_PAD_PROBE_TYPE_BUFFER, on_first_audio, this, nullptr);
}

}  // namespace rt60::command
