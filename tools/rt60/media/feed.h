#pragma once

#include <functional>
#include <span>
#include <vector>

#include "media/pipeline.h"
#include "media/recording.h"

namespace rt60::command {

/// Plays samples through a line of elements in the caller's thread, as one unbroken stream whose channels have no
/// positions. Failures are thrown as Pipeline throws them.
class Feed {
 public:
  /// A rate past our limits is resampled.
  explicit Feed(const AudioFormat& format);
  ~Feed();
  Feed(const Feed&) = delete;
  Feed& operator=(const Feed&) = delete;

  /// Append the elements to this before start(), and no sink.
  [[nodiscard]] Pipeline& pipeline() { return pipeline_; }

  /// Starts a stream. `on_message` gets each element message and `on_audio` what leaves the last element, from within
  /// push() and finish(); either may be empty. After finish() another stream may start, for which the elements are not
  /// stopped, so that they keep what they have learnt.
  void start(Pipeline::OnMessage on_message, OnAudio on_audio = {});
  void send(gst::Ptr<GstEvent> event);
  /// Interleaved whole frames.
  void push(std::span<const float> samples);
  void finish();
  /// Pushes a whole recording, and finishes. `on_progress` is as for Recording::read().
  void play(Recording& recording, const std::function<void(double)>& on_progress = {});

 private:
  static GstFlowReturn receive(GstPad* pad, GstObject* parent, GstBuffer* buffer);
  void connect();
  void deliver();

  AudioFormat format_;
  gst::Ptr<GstPad> inlet_;
  gst::Ptr<GstPad> outlet_;
  Pipeline::OnMessage on_message_;
  OnAudio on_audio_;
  std::vector<gst::BufferPtr> received_;
  std::uint64_t frames_ = 0;
  Pipeline pipeline_;
};

}  // namespace rt60::command
