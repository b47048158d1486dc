#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "base/pointers.h"

namespace rt60::command {

enum class Plugins : std::uint8_t {
  all,
  own,  ///< And audioresample. Not reading the list of the others saves time and 4 MB.
};

/// Starts GStreamer with the plugin that was built or installed with this command. Throws if there is none.
void start_gstreamer(Plugins plugins = Plugins::all);

/// Sets a property from text, as gst-launch-1.0 does. False if there is no such property. Throws UsageError if the
/// value does not fit.
bool set_from_text(GstElement* element, const std::string& name, const std::string& text);

/// A property's value, as gst-launch-1.0 takes it.
std::string text_of(GstElement* element, const char* name);

/// A straight line of elements, built one at a time, so that no name is ever parsed as a pipeline description.
/// Failures are thrown as std::runtime_error, with a sentence for the user.
class Pipeline {
 public:
  using OnMessage = std::function<void(const GstStructure*)>;

  Pipeline();
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// Makes an element and links it to the end of the line. The pipeline owns it.
  GstElement* append(const char* factory);

  /// Plays to the end. `on_message` gets each element message, and `on_wait` is called at least ten times a second.
  /// Either may be empty. Elements keep their state until the pipeline is destroyed.
  void run(const OnMessage& on_message, const std::function<void()>& on_wait = {});

  /// What run() is made of. poll() waits up to `wait` for messages, and returns false at the end of the stream.
  void play();
  bool poll(const OnMessage& on_message, GstClockTime wait);

  /// Hands on every element message that waits, without waiting for more.
  void take_messages(const OnMessage& on_message);

  [[nodiscard]] GstElement* first() const { return first_; }
  [[nodiscard]] GstElement* last() const { return last_; }
  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }

 private:
  GstElement* link(GstElement* element);

  gst::Ptr<GstElement> pipeline_;
  gst::Ptr<GstBus> bus_;
  GstElement* first_ = nullptr;
  GstElement* last_ = nullptr;
};

}  // namespace rt60::command
