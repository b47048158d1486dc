#pragma once

#include <cstdint>
#include <deque>

#include "base/pointers.h"
#include "base/timeline.h"

namespace rt60::gst {

/// Carries the times, offsets, flags and metas of a filter's input across its delay, to the output of the same frames.
/// Frames are counted from the last clear().
class MetadataQueue {
 public:
  /// Without `keeps_channels`, metas that speak of the channels are dropped.
  explicit MetadataQueue(bool keeps_channels) : keeps_channels_(keeps_channels) {}

  /// Notes an input buffer that holds `frames` frames from `first` on. `timeline` has followed it.
  void add(GstBuffer* input, std::uint64_t first, std::size_t frames, const Timeline& timeline, bool resynced);

  /// How many of `frames` frames from `first` on may share an output buffer.
  [[nodiscard]] std::size_t frames_alike(std::uint64_t first, std::size_t frames) const;
  /// Labels the output buffer of such frames. Calls come in order of time.
  void stamp(GstBuffer* output, std::uint64_t first, std::size_t frames);

  void clear() { runs_.clear(); }

 private:
  /// Frames that follow on from each other in all respects.
  struct Run {
    std::uint64_t first;
    Timeline timeline;
    guint64 offset;   // Of the first frame, or GST_BUFFER_OFFSET_NONE.
    guint flags;      // Of the input buffer in which it starts.
    BufferPtr metas;  // Has no samples, so that the input's memory goes back to its pool.

    [[nodiscard]] guint64 offset_of(std::uint64_t frame) const;
  };

  bool keeps_channels_;
  std::deque<Run> runs_;
};

}  // namespace rt60::gst
