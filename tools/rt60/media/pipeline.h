#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/pointers.h"
#include "media/decoding.h"

namespace rt60::command {

/// Starts GStreamer with the plugin that was built or installed with this command. Throws if there is none.
void start_gstreamer();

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

  /// Starts the line with the first audio track of a file ("-" for standard input), decoded and converted to whatever
  /// the next element takes.
  void decode(const std::string& path);

  /// Makes an element and links it to the end of the line. The pipeline owns it.
  GstElement* append(const char* factory);

  /// Moves an element from a pipeline that has played the same file to its end, to the end of this line. The element
  /// is not stopped on the way, so it keeps what it has learnt.
  void take_over(Pipeline& from, GstElement* element);

  /// Plays to the end. `on_message` gets each element message. `on_progress` gets the fraction done, ten times a
  /// second, if the length is known. Either may be empty. Elements keep their state until the pipeline is destroyed.
  void run(const OnMessage& on_message, const std::function<void(double)>& on_progress);

  /// What run() is made of. poll() waits up to `wait` for messages, and returns false at the end of the stream.
  void play();
  bool poll(const OnMessage& on_message, GstClockTime wait);

  /// The caps of the decoded track, before any conversion. Only for the streaming thread, once caps flow.
  [[nodiscard]] const GstCaps* decoded_caps() const { return decoding_->caps.get(); }
  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }

 private:
  GstElement* link(GstElement* element);
  bool handle(GstMessage* message, const OnMessage& on_message);
  [[nodiscard]] std::string explain_error(GstMessage* message) const;

  gst::Ptr<GstElement> pipeline_;
  gst::Ptr<GstBus> bus_;
  GstElement* last_ = nullptr;
  GstElement* taken_over_ = nullptr;
  std::unique_ptr<Decoding> decoding_;
  bool reads_file_ = false;
  std::string missing_decoder_;  // A sentence about it.
};

}  // namespace rt60::command
