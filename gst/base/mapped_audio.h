#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "core/error.h"

namespace rt60::gst {

/// How many frames of `frame_bytes` a buffer holds. Throws Error if that is no whole number.
inline std::size_t whole_frames(GstBuffer* buffer, std::size_t frame_bytes) {
  const std::size_t size = gst_buffer_get_size(buffer);
  if (size % frame_bytes != 0) {
    throw Error("A buffer ends in the middle of a frame. Put rawaudioparse after a source of raw bytes.");
  }
  return size / frame_bytes;
}

/// A buffer's F32 samples, readable while this lives.
class MappedAudio {
 public:
  /// Throws Error if the buffer cannot be read or does not hold whole frames.
  MappedAudio(GstBuffer* buffer, int channels) : buffer_(buffer) {
    whole_frames(buffer, channels * sizeof(float));
    if (!gst_buffer_map(buffer, &map_, GST_MAP_READ)) {
      throw Error("A buffer's memory cannot be read.");
    }
    samples_ = {reinterpret_cast<const float*>(map_.data), map_.size / sizeof(float)};
    // A demuxer's buffers start wherever the file's header happened to end.
    if (reinterpret_cast<std::uintptr_t>(map_.data) % alignof(float) != 0 && map_.size > 0) {
      aligned_.resize(samples_.size());
      std::memcpy(aligned_.data(), map_.data, map_.size);
      samples_ = aligned_;
    }
  }
  ~MappedAudio() { gst_buffer_unmap(buffer_, &map_); }
  MappedAudio(const MappedAudio&) = delete;
  MappedAudio& operator=(const MappedAudio&) = delete;

  [[nodiscard]] std::span<const float> samples() const { return samples_; }

 private:
  GstBuffer* buffer_;
  GstMapInfo map_{};
  std::span<const float> samples_;
  std::vector<float> aligned_;
};

}  // namespace rt60::gst
