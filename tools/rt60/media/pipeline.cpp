#include "media/pipeline.h"

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "media/packages.h"
#include "terminal/options.h"

namespace rt60::command {
namespace {

// One text, since on a file that is cut off the parser and the decoder race to give up.
constexpr const char* undecodable = "No audio can be decoded; the file may be of another kind, damaged or cut short";

// GStreamer 1.22's mpg123audiodec complains when gapless playback trims a whole frame, as it does at 24 kHz and under.
// Its audio is right, and the user can do nothing about it.
void log_unless_harmless(const char* domain, GLogLevelFlags level, const char* text, gpointer data) {
  if (!g_str_has_prefix(text, "gst_audio_decoder_allocate_output_buffer: assertion 'size > 0'")) {
    g_log_default_handler(domain, level, text, data);
  }
}

}  // namespace

void start_gstreamer() {
  gst_init(nullptr, nullptr);
  g_log_set_handler("GStreamer-Audio", G_LOG_LEVEL_CRITICAL, log_unless_harmless, nullptr);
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

std::string text_of(GstElement* element, const char* name) {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element), name, &value);
  gchar* text = G_VALUE_HOLDS_STRING(&value) ? g_value_dup_string(&value) : gst_value_serialize(&value);
  g_value_unset(&value);
  return gst::take_string(text);
}

Pipeline::Pipeline()
    : pipeline_(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)))),
      bus_(gst_element_get_bus(pipeline_.get())) {}

Pipeline::~Pipeline() {
  if (taken_over_ != nullptr) {
    gst_element_set_locked_state(taken_over_, FALSE);
  }
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
}

GstElement* Pipeline::link(GstElement* element) {
  gst_bin_add(GST_BIN(pipeline_.get()), element);
  // Caps are checked when they flow, where an element can say what is wrong with them.
  if (last_ != nullptr && !gst_element_link_pads_full(last_, nullptr, element, nullptr, GST_PAD_LINK_CHECK_HIERARCHY)) {
    throw std::runtime_error(std::string("Cannot link to ") + GST_OBJECT_NAME(element));
  }
  return last_ = element;
}

GstElement* Pipeline::append(const char* factory) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr) {
    throw std::runtime_error(std::string("The GStreamer element ") + factory + " is missing; install " +
                             package_for(factory));
  }
  return link(element);
}

void Pipeline::take_over(Pipeline& from, GstElement* element) {
  const gst::Ptr<GstElement> held(GST_ELEMENT(gst_object_ref(element)));
  gst_element_set_locked_state(element, TRUE);
  gst_bin_remove(GST_BIN(from.get()), element);
  decoding_->caps = std::move(from.decoding_->caps);  // The element sends its old caps before our decoder has any.
  link(taken_over_ = element);
}

void Pipeline::decode(const std::string& path) {
  GstElement* source = append(path == "-" ? "fdsrc" : "filesrc");
  GstElement* decoder = append("decodebin");
  last_ = nullptr;
  decoding_ = std::make_unique<Decoding>(path, source, decoder, append("audioconvert"));
  append("audioresample");  // Works only on a rate past our limits.
  reads_file_ = can_be_read_twice(path);
}

std::string Pipeline::explain_error(GstMessage* message) const {
  GError* raw = nullptr;
  gchar* raw_details = nullptr;
  gst_message_parse_error(message, &raw, &raw_details);
  const std::string details = gst::take_string(raw_details);
  const gst::Ptr<GError> error(raw);
  const auto is = [&](GQuark domain, int code) { return g_error_matches(error.get(), domain, code) != FALSE; };
  const bool no_track =
      is(GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN) || is(GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND);
  if (no_track && !missing_decoder_.empty()) {
    return missing_decoder_;
  }
  if (no_track || is(GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND) ||
      is(GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE)) {
    return undecodable;
  }
  if (is(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT)) {
    return std::generic_category().message(ENOSPC);
  }
  // The system's reason ends the details.
  if (const std::size_t colon = details.rfind(": ");
      colon != std::string::npos && is(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE)) {
    return details.substr(colon + 2);
  }
  // GStreamer's own words for these are "Internal data stream error" and the like.
  if (decoding_ && (is(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED) || is(GST_STREAM_ERROR, GST_STREAM_ERROR_DEMUX))) {
    return undecodable;
  }
  std::string text = error->message;
  text.erase(text.find_last_not_of(". \n") + 1);
  return text;
}

void Pipeline::play() {
  if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    poll({}, 0);
    throw std::runtime_error("The pipeline does not start");
  }
}

bool Pipeline::poll(const OnMessage& on_message, GstClockTime wait) {
  constexpr auto types = static_cast<GstMessageType>(GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
  constexpr int most = 100;  // So that a flood of messages does not keep the caller from its other work.
  for (int count = 0; count < most; ++count) {
    const gst::Ptr<GstMessage> message(gst_bus_timed_pop_filtered(bus_.get(), count == 0 ? wait : 0, types));
    if (!message) {
      break;
    }
    if (!handle(message.get(), on_message)) {
      return false;
    }
  }
  return true;
}

bool Pipeline::handle(GstMessage* message, const OnMessage& on_message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    throw std::runtime_error(explain_error(message));
  }
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS) {
    return false;
  }
  const GstStructure* structure = gst_message_get_structure(message);
  if (gst_structure_has_name(structure, "missing-plugin")) {
    // Pictures, documents and archives have no decoder either, and none would help.
    const GValue* detail = gst_structure_get_value(structure, "detail");
    const GstCaps* caps = detail != nullptr && GST_VALUE_HOLDS_CAPS(detail) ? gst_value_get_caps(detail) : nullptr;
    const std::string type = gst::take_string(gst_caps_to_string(caps));
    const std::string name = gst::take_string(g_strdup(gst_structure_get_string(structure, "name")));
    if (type.starts_with("audio/") || name.ends_with("demuxer")) {
      missing_decoder_ = "GStreamer has no " + name + "; " + remedy_for(type);
    }
  } else if (on_message) {
    on_message(structure);
  }
  return true;
}

void Pipeline::run(const OnMessage& on_message, const std::function<void(double)>& on_progress) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds period(100);
  play();
  constexpr int most_idle_polls = 600;  // A minute. decodebin can swallow a parser's error, and then waits for ever.
  int idle_polls = 0;
  for (auto next = Clock::now() + period; poll(on_message, 100 * GST_MSECOND);) {
    if (reads_file_ && !decoding_->has_audio && ++idle_polls > most_idle_polls) {
      throw std::runtime_error("The decoder gives no audio; the file may be damaged");
    }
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
