#include "media/pipeline.h"

#include <stdexcept>

#include "media/own_files.h"
#include "terminal/options.h"

namespace rt60::command {
namespace {

constexpr auto wanted_messages = static_cast<GstMessageType>(GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR | GST_MESSAGE_EOS);

constexpr const char* resampler_plugin = RT60_STOCK_PLUGINS "/libgstaudioresample.so";

bool load_plugin(const std::string& file) {
  GstPlugin* plugin = file.empty() ? nullptr : gst_plugin_load_file(file.c_str(), nullptr);
  if (plugin != nullptr) {
    gst_object_unref(plugin);
  }
  return plugin != nullptr;
}

/// The Debian package that has one of the stock elements that we use.
const char* package_for(std::string_view factory) {
  return factory.starts_with("pulse") ? "gstreamer1.0-plugins-good" : "gstreamer1.0-plugins-base";
}

std::string explain_error(GstMessage* message) {
  GError* raw = nullptr;
  gst_message_parse_error(message, &raw, nullptr);
  std::string text = gst::Ptr<GError>(raw)->message;
  text.erase(text.find_last_not_of(". \n") + 1);
  return text;
}

/// False at the end of the stream.
bool handle(GstMessage* message, const Pipeline::OnMessage& on_message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    throw std::runtime_error(explain_error(message));
  }
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT && on_message) {
    on_message(gst_message_get_structure(message));
  }
  return GST_MESSAGE_TYPE(message) != GST_MESSAGE_EOS;
}

}  // namespace

void start_gstreamer(Plugins plugins) {
  const std::string file = find_own_file(RT60_BUILT_PLUGIN, RT60_INSTALLED_PLUGIN);
  if (plugins == Plugins::own && !file.empty() && g_file_test(resampler_plugin, G_FILE_TEST_EXISTS)) {
    g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE);
  }
  gst_init(nullptr, nullptr);
  if (!load_plugin(file) && !gst_registry_check_feature_version(gst_registry_get(), "rt60", 0, 0, 0)) {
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

Pipeline::~Pipeline() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

GstElement* Pipeline::link(GstElement* element) {
  gst_bin_add(GST_BIN(pipeline_.get()), element);
  // Caps are checked when they flow, where an element can say what is wrong with them.
  if (last_ != nullptr && !gst_element_link_pads_full(last_, nullptr, element, nullptr, GST_PAD_LINK_CHECK_HIERARCHY)) {
    throw std::runtime_error(std::string("Cannot link to ") + GST_OBJECT_NAME(element));
  }
  first_ = first_ != nullptr ? first_ : element;
  return last_ = element;
}

GstElement* Pipeline::append(const char* factory) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr && g_str_equal(factory, "audioresample") && load_plugin(resampler_plugin)) {
    element = gst_element_factory_make(factory, nullptr);
  }
  if (element == nullptr) {
    throw std::runtime_error(std::string("The GStreamer element ") + factory + " is missing; install " +
                             package_for(factory));
  }
  return link(element);
}

void Pipeline::play() {
  if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE) {
    poll({}, 0);
    throw std::runtime_error("The pipeline does not start");
  }
}

bool Pipeline::poll(const OnMessage& on_message, GstClockTime wait) {
  constexpr int most = 100;  // So that a flood of messages does not keep the caller from its other work.
  for (int count = 0; count < most; ++count) {
    const gst::Ptr<GstMessage> message(gst_bus_timed_pop_filtered(bus_.get(), count == 0 ? wait : 0, wanted_messages));
    if (!message) {
      break;
    }
    if (!handle(message.get(), on_message)) {
      return false;
    }
  }
  return true;
}

void Pipeline::take_messages(const OnMessage& on_message) {
  while (const gst::Ptr<GstMessage> message{gst_bus_pop_filtered(bus_.get(), wanted_messages)}) {
    handle(message.get(), on_message);
  }
}

void Pipeline::run(const OnMessage& on_message, const std::function<void()>& on_wait) {
  play();
  while (poll(on_message, 100 * GST_MSECOND)) {
    if (on_wait) {
      on_wait();
    }
  }
}

}  // namespace rt60::command
