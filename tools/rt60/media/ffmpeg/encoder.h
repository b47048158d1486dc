#pragma once

#include <functional>

#include "media/ffmpeg/libav.h"
#include "media/writer.h"

namespace rt60::command::av {

/// Turns interleaved floats into packets, whose times count samples at the codec's rate.
class Encoder {
 public:
  /// Throws std::runtime_error if the codec cannot keep the channels as they are.
  Encoder(const Encoding& encoding, bool has_global_header, std::function<void(AVPacket&)> on_packet);

  void write(std::span<const float> samples);
  void finish();

  [[nodiscard]] const AVCodecContext& codec() const { return *codec_; }
  /// A phrase if the codec does not have the bit rate that was wanted.
  [[nodiscard]] const std::string& note() const { return note_; }

 private:
  bool open(const Encoding& encoding, bool has_global_header, int bit_rate);
  void convert(const float* samples, int frames);
  void encode(const AVFrame* frame);

  std::function<void(AVPacket&)> on_packet_;
  Ptr<AVCodecContext> codec_;
  Ptr<SwrContext> converter_;
  Ptr<AVFrame> frame_{av_frame_alloc()};
  Ptr<AVPacket> packet_{av_packet_alloc()};
  int filled_ = 0;  // Samples of frame_.
  std::string note_;
};

}  // namespace rt60::command::av
