#pragma once

#include <gst/audio/audio.h>

#include <memory>

#include "base/pointers.h"

namespace rt60::gst {

/// Changes the format of samples, and nothing else: between a pad's format and the floats that lib/ works on.
/// Integers are rounded with no dither, and clipped at full scale.
class SampleConverter {
 public:
  /// Changes nothing.
  SampleConverter() = default;
  SampleConverter(GstAudioFormat from, GstAudioFormat to);

  /// The samples of `buffer` in a new one, or `buffer` itself if the formats are the same. Throws Error if it cannot
  /// be read or does not hold whole samples.
  [[nodiscard]] BufferPtr convert(GstBuffer* buffer) const;

 private:
  std::unique_ptr<GstAudioConverter, decltype(&gst_audio_converter_free)> converter_{nullptr, gst_audio_converter_free};
  std::size_t from_bytes_ = 0;
  std::size_t to_bytes_ = 0;
  bool shorts_to_floats_ = false;
};

}  // namespace rt60::gst
