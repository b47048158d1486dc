#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/pointers.h"

namespace rt60::command {

/// Starts GStreamer with the plugin that was built or installed with this command. Throws if there is none.
void start_gstreamer();

/// Sets a property from text, as gst-launch-1.0 does. False if there is no such property. Throws UsageError if the
/// value does not fit.
bool set_from_text(GstElement* element, const std::string& name, const std::string& text);

/// A straight line of elements, built one at a time, so that no name is ever parsed as a pipeline description.
/// Failures are thrown as std::runtime_error, with a sentence for the user.
class Pipeline {
 public:
  Pipeline();
  ~Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  /// Starts the line with the first audio track of a file ("-" for standard input), decoded and converted to whatever
  /// the next element takes.
  void decode(const std::string& path);

  /// Makes an element and links it to the end of the line. The pipeline owns it.
  GstElement* append(const char* factory);

  /// Plays to the end. `on_message` gets each element message. `on_progress` gets the fraction done, ten times a
  /// second, if the length is known. Either may be empty. Elements keep their state until the pipeline is destroyed.
  void run(const std::function<void(const GstStructure*)>& on_message, const std::function<void(double)>& on_progress);

  /// What run() is made of. poll() waits a tenth of a second at most, and returns false at the end of the stream.
  void play();
  bool poll(const std::function<void(const GstStructure*)>& on_message);

  /// The caps of the decoded track, before any conversion. Null until audio has flowed.
  [[nodiscard]] gst::CapsPtr decoded_caps() const;
  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }

 private:
  GstElement* add(const char* factory);
  [[nodiscard]] std::string explain_error(GstMessage* message) const;

  gst::Ptr<GstElement> pipeline_;
  gst::Ptr<GstBus> bus_;
  GstElement* converter_ = nullptr;
  GstElement* last_ = nullptr;
  std::string missing_decoder_;
};

}  // namespace rt60::command
