#pragma once

#include <atomic>
#include <deque>
#include <optional>

#include "base/filter_element.h"
#include "base/pointers.h"
#include "base/timeline.h"

namespace rt60::gst {

/// What a filter element does with its stream, apart from GObject's plumbing. The public members may be used from any
/// thread; the functions belong to the streaming thread. They throw Error.
class FilterStream {
 public:
  FilterStream(GstElement* element, GstPad* source, const FilterSpec& spec);

  /// Drains, makes the processor and sends the output's caps. False if downstream refuses them.
  bool set_caps(GstCaps* caps);
  GstFlowReturn process(GstBuffer* buffer);
  /// Sends what the processor still holds back. What follows does not join on.
  GstFlowReturn drain();
  /// A segment begins. Its first frame is at its start, unless timestamps say otherwise.
  void set_segment(const GstSegment& segment);
  /// Takes the structure of an upstream estimator's event.
  void tell_room(const GstStructure* structure);
  /// Discards what the processor holds back.
  void flush();
  void stop();

  SettingsStore settings;
  std::atomic<GstClockTime> latency = 0;

 private:
  struct Room {
    Estimate estimate;
    GstClockTime from;
  };

  bool rebuild();
  GstFlowReturn run(std::span<const float> samples);
  void run_with_rooms(std::span<const float> in, std::span<float> out);
  void apply_next_room();

  GstElement* element_;
  GstPad* source_;
  const FilterSpec& spec_;

  CapsPtr caps_;  // Of the input.
  std::unique_ptr<Processor> processor_;
  std::deque<Room> coming_rooms_;
  std::optional<Estimate> room_;  // The last one applied, for a processor that is made anew.

  GstSegment segment_{};
  Timeline timeline_;
  std::uint64_t position_ = 0;  // Frames given to the processor since it was last reset.
};

}  // namespace rt60::gst
