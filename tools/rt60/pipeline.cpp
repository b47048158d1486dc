#include "pipeline.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "core/format.h"
#include "options.h"

namespace rt60::command {
namespace {

constexpr const char* decoder_packages =
    "gstreamer1.0-plugins-base, gstreamer1.0-plugins-good, gstreamer1.0-libav or gstreamer1.0-plugins-bad";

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

// audioconvert crashes on 64 channels or more, so they must not reach it.
GstPadProbeReturn limit_channels(GstPad* pad, GstPadProbeInfo* info, gpointer /*data*/) {
  const bool is_event = (GST_PAD_PROBE_INFO_TYPE(info) & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) != 0;
  GstCaps* caps = nullptr;
  if (is_event && GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_CAPS) {
    gst_event_parse_caps(GST_PAD_PROBE_INFO_EVENT(info), &caps);
  } else if (!is_event && GST_QUERY_TYPE(GST_PAD_PROBE_INFO_QUERY(info)) == GST_QUERY_ACCEPT_CAPS) {
    gst_query_parse_accept_caps(GST_PAD_PROBE_INFO_QUERY(info), &caps);
  }
  int channels = 0;
  if (caps == nullptr || gst_caps_get_size(caps) == 0 ||
      !gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels) || channels <= max_sources) {
    return GST_PAD_PROBE_OK;
  }
  GST_ELEMENT_ERROR(GST_PAD_PARENT(pad), STREAM, FORMAT,
                    ("The recording has %d channels; at most %d are supported", channels, max_sources), (nullptr));
  return GST_PAD_PROBE_DROP;
}

void link_first_track(GstElement* /*decoder*/, GstPad* pad, GstElement* converter) {
  const gst::Ptr<GstPad> sink(gst_element_get_static_pad(converter, "sink"));
  if (!gst_pad_is_linked(sink.get())) {
    gst_pad_link(pad, sink.get());
  }
}

}  // namespace

void start_gstreamer() {
  gst_init(nullptr, nullptr);
  // Found from this program's own place, the plugin needs no search path and is of the same version.
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* relative : {RT60_BUILT_PLUGIN, RT60_INSTALLED_PLUGIN}) {
    const auto file = (folder / relative).lexically_normal();
    if (std::filesystem::exists(file, ignored)) {
      if (GstPlugin* plugin = gst_plugin_load_file(file.c_str(), nullptr)) {
        gst_object_unref(plugin);
        return;
      }
    }
  }
  if (!gst_registry_check_feature_version(gst_registry_get(), "rt60", 0, 0, 0)) {
    throw std::runtime_error("cannot find the plugin libgstrt60.so; name its folder in GST_PLUGIN_PATH");
  }
}

bool set_from_text(GstElement* element, const std::string& name, const std::string& text) {
  GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  if (spec == nullptr || (spec->flags & G_PARAM_WRITABLE) == 0) {
    return false;
  }
  GValue value = G_VALUE_INIT;
  g_value_init(&value, spec->value_type);
  const bool fits = gst_value_deserialize(&value, text.c_str()) && !g_param_value_validate(spec, &value);
  if (fits) {
    g_object_set_property(G_OBJECT(element), name.c_str(), &value);
  }
  g_value_unset(&value);
  if (!fits) {
    throw UsageError("'" + text + "' is not a value of " + name + "; see gst-inspect-1.0 " +
                     GST_OBJECT_NAME(gst_element_get_factory(element)));
  }
  return true;
}

Pipeline::Pipeline()
    : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
      bus_(gst_element_get_bus(pipeline_.get())) {}

Pipeline::~Pipeline() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

GstElement* Pipeline::add(const char* factory) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr) {
    throw std::runtime_error(std::string("The GStreamer element ") + factory + " is missing; install " +
                             decoder_packages);
  }
  gst_bin_add(GST_BIN(pipeline_.get()), element);
  return element;
}

GstElement* Pipeline::append(const char* factory) {
  GstElement* element = add(factory);
  // Caps are checked when they flow, where an element can say what is wrong with them.
  if (last_ != nullptr && !gst_element_link_pads_full(last_, nullptr, element, nullptr, GST_PAD_LINK_CHECK_HIERARCHY)) {
    throw std::runtime_error(std::string("Cannot link to ") + factory);
  }
  return last_ = element;
}

void Pipeline::decode(const std::string& path) {
  if (path == "-") {
    append("fdsrc");
  } else {
    check_readable(path);
    g_object_set(append("filesrc"), "location", path.c_str(), nullptr);
  }
  GstElement* decoder = append("decodebin");
  const gst::CapsPtr audio(gst_caps_new_empty_simple("audio/x-raw"));
  g_object_set(decoder, "caps", audio.get(), "expose-all-streams", FALSE, nullptr);

  last_ = nullptr;
  converter_ = append("audioconvert");
  append("audioresample");  // Works only on a rate past our limits.
  const gst::Ptr<GstPad> sink(gst_element_get_static_pad(converter_, "sink"));
  gst_pad_add_probe(
      sink.get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM),
      limit_channels, nullptr, nullptr);
  g_signal_connect(decoder, "pad-added", G_CALLBACK(link_first_track), converter_);
}

gst::CapsPtr Pipeline::decoded_caps() const {
  const gst::Ptr<GstPad> sink(gst_element_get_static_pad(converter_, "sink"));
  return gst::CapsPtr(gst_pad_get_current_caps(sink.get()));
}

std::string Pipeline::explain_error(GstMessage* message) const {
  GError* raw = nullptr;
  gst_message_parse_error(message, &raw, nullptr);
  const gst::Ptr<GError> error(raw);
  const auto is = [&](GQuark domain, int code) { return g_error_matches(error.get(), domain, code) != FALSE; };
  const bool no_track =
      is(GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) || is(GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND);
  if (no_track && !missing_decoder_.empty()) {
    return "No " + missing_decoder_ + " is installed; it comes with " + decoder_packages;
  }
  if (no_track || is(GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND) ||
      is(GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE)) {
    return "No audio in a known format";
  }
  // GStreamer's own words for these are "Internal data stream error" and the like.
  if (converter_ != nullptr &&
      (is(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED) || is(GST_STREAM_ERROR, GST_STREAM_ERROR_DEMUX))) {
    return "The audio cannot be decoded; the file may be damaged or cut short";
  }
  std::string text = error->message;
  text.erase(text.find_last_not_of(". \n") + 1);
  return text;
}

void Pipeline::play() {
  if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    while (gst_bus_have_pending(bus_.get())) {
      poll({});
    }
    throw std::runtime_error("The pipeline does not start");
  }
}

bool Pipeline::poll(const std::function<void(const GstStructure*)>& on_message) {
  constexpr auto types = static_cast<GstMessageType>(GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
  const gst::Ptr<GstMessage> message(gst_bus_timed_pop_filtered(bus_.get(), 100 * GST_MSECOND, types));
  if (!message) {
    return true;
  }
  if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_ERROR) {
    throw std::runtime_error(explain_error(message.get()));
  }
  if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_EOS) {
    return false;
  }
  const GstStructure* structure = gst_message_get_structure(message.get());
  if (gst_structure_has_name(structure, "missing-plugin")) {
    // Pictures, documents and archives have no decoder either, and none would help.
    const std::string text = gst::take_string(gst_structure_to_string(structure));
    if (text.find("audio/") != std::string::npos || text.find("demuxer") != std::string::npos) {
      missing_decoder_ = gst::take_string(g_strdup(gst_structure_get_string(structure, "name")));
    }
  } else if (on_message) {
    on_message(structure);
  }
  return true;
}

void Pipeline::run(const std::function<void(const GstStructure*)>& on_message,
                   const std::function<void(double)>& on_progress) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds period(100);
  play();
  for (auto next = Clock::now() + period; poll(on_message);) {
    if (!on_progress || Clock::now() < next) {
      continue;
    }
    next = Clock::now() + period;
    gint64 position = 0;
    gint64 duration = 0;
    if (gst_element_query_position(pipeline_.get(), GST_FORMAT_TIME, &position) &&
        gst_element_query_duration(pipeline_.get(), GST_FORMAT_TIME, &duration) && duration > 0) {
      on_progress(static_cast<double>(position) / static_cast<double>(duration));
    }
  }
}

}  // namespace rt60::command
