#include "media/ffmpeg/decoder.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "media/ffmpeg/demuxer.h"
#include "media/ffmpeg/sync_finder.h"

namespace rt60::command::av {
namespace {

Depth depth_of(AVSampleFormat format, int bits) {
  switch (av_get_packed_sample_fmt(format)) {
    case AV_SAMPLE_FMT_U8:
      return Depth::int8;
    case AV_SAMPLE_FMT_S16:
      return Depth::int16;
    case AV_SAMPLE_FMT_S32:
      return bits > 0 && bits <= 24 ? Depth::int24 : Depth::int32;
    case AV_SAMPLE_FMT_FLT:
      return Depth::float32;
    default:
      return Depth::float64;
  }
}

/// Whether a codec spends the bits that it is given, unlike the lossless ones and those of so many bits a sample.
bool is_perceptual(AVCodecID codec) {
  const AVCodecDescriptor* descriptor = avcodec_descriptor_get(codec);
  return descriptor != nullptr && (descriptor->props & AV_CODEC_PROP_LOSSLESS) == 0 &&
         std::string_view(descriptor->name).find("pcm") == std::string_view::npos &&
         !std::string_view(descriptor->name).starts_with("dsd");
}

class Decoder : public Reader {
 public:
  Decoder(ByteSource& source, int track, bool runs_on) : demuxer_(source, runs_on) {
    // The header of these two says all, and looking further would decode the picture.
    if (!demuxer_.is("mov") && !demuxer_.is("matroska")) {
      demuxer_.find_streams();
    }
    const std::vector<AVStream*> audio = demuxer_.audio_streams();
    if (audio.empty()) {
      const AVInputFormat& format = *demuxer_.get()->iformat;
      throw std::runtime_error(demuxer_.streams().empty() || format.long_name == nullptr
                                   ? undecodable
                                   : std::string("No audio is in this file (") + format.long_name + ")");
    }
    track_.number = track;
    track_.count = static_cast<int>(audio.size());
    if (track <= track_.count) {
      stream_ = audio[track - 1];
      start();
    }
  }

  std::span<const float> read() override {
    samples_.clear();
    while (samples_.empty() && !has_ended_) {
      if (std::exchange(has_frame_, false) || decode()) {
        take_frame();
      } else {
        drain_converter();
        sum_up();
        has_ended_ = true;
      }
    }
    return samples_;
  }

 private:
  void start() {
    for (AVStream* stream : demuxer_.streams()) {
      if (is_picture(*stream) && !std::exchange(track_.has_picture, true) && stream->start_time != AV_NOPTS_VALUE) {
        track_.picture_start = seconds_of(stream->start_time, stream->time_base);
      }
      stream->discard = stream == stream_ ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
    }
    track_.codec = avcodec_get_name(stream_->codecpar->codec_id);
    const AVCodec* codec = avcodec_find_decoder(stream_->codecpar->codec_id);
    if (codec == nullptr) {
      track_.flaw = "FFmpeg has no decoder for its audio (" + track_.codec + "); convert the file to WAV or FLAC";
      return;
    }
    codec_.reset(avcodec_alloc_context3(codec));
    avcodec_parameters_to_context(codec_.get(), stream_->codecpar);
    codec_->pkt_timebase = stream_->time_base;
    const bool is_open = avcodec_open2(codec_.get(), codec, nullptr) >= 0;
    has_frame_ = is_open && decode();
    if (!has_frame_) {
      track_.flaw = is_open && packets_ == 0 && !demuxer_.broke_off() ? holds_no_audio : undecodable;
      return;
    }
    const AVChannelLayout& layout = frame_->ch_layout;
    track_.format = {.rate = frame_->sample_rate,
                     .channels = layout.nb_channels,
                     .depth = depth_of(static_cast<AVSampleFormat>(frame_->format), codec_->bits_per_raw_sample),
                     .speakers = layout.order == AV_CHANNEL_ORDER_NATIVE ? std::uint32_t(layout.u.mask) : 0};
  }

  bool read_packet() {
    // Matroska counts the padding at the end by this, and keeps going back to the rate before coding.
    if (codec_->codec_id == AV_CODEC_ID_OPUS) {
      stream_->codecpar->sample_rate = codec_->sample_rate;
    }
    return demuxer_.read(*packet_);
  }

  /// Fills frame_. False at the end.
  bool decode() {
    for (;;) {
      const int result = avcodec_receive_frame(codec_.get(), frame_.get());
      if (result >= 0) {
        if (frame_->nb_samples > 0 && frame_->sample_rate > 0 && frame_->ch_layout.nb_channels > 0) {
          return true;
        }
      } else if (result == AVERROR_EOF || is_draining_) {
        return false;
      } else if (result != AVERROR(EAGAIN)) {
        ++failures_;
      } else if (!read_packet()) {
        is_draining_ = true;
        avcodec_send_packet(codec_.get(), nullptr);
      } else if (packet_->stream_index == stream_->index && packet_->size > 0) {
        ++packets_;
        bytes_ += packet_->size;
        failures_ += avcodec_send_packet(codec_.get(), packet_.get()) < 0 ? 1 : 0;
      }
    }
  }

  [[nodiscard]] std::string time() const { return seconds_text(seconds_); }

  void take_frame() {
    // Failures count only between good frames: a broadcast starts and ends in mid-frame, and a tag is no audio.
    if (std::exchange(failures_, 0) > 0 && seconds_ > 0 && track_.flaw.empty()) {
      track_.flaw = "audio that cannot be decoded was passed over after " + time();
    }
    if (frame_->best_effort_timestamp != AV_NOPTS_VALUE) {
      const double start = seconds_of(frame_->best_effort_timestamp, stream_->time_base);
      clock_ = start + static_cast<double>(frame_->nb_samples) / frame_->sample_rate;
      if (demuxer_.streams().size() > 1) {
        sync_finder_.take(frames_, start, track_.format.rate, track_.sync);
      }
    }
    const Shape shape{static_cast<AVSampleFormat>(frame_->format), frame_->sample_rate, frame_->ch_layout.nb_channels};
    if (!converter_ || shape != shape_) {
      drain_converter();
      change_to(shape);
    }
    convert(const_cast<const std::uint8_t**>(frame_->extended_data), frame_->nb_samples);
    seconds_ += static_cast<double>(frame_->nb_samples) / frame_->sample_rate;
  }

  /// What follows is converted to the track's first rate and number of channels.
  void change_to(const Shape& shape) {
    if (shape.channels != track_.format.channels && !track_.is_altered) {
      track_.flaw = "the channels change from " + std::to_string(track_.format.channels) + " to " +
                    std::to_string(shape.channels) + " after " + time();
      track_.is_altered = true;
    }
    shape_ = shape;
    converter_ = make_converter(shape, {AV_SAMPLE_FMT_FLT, track_.format.rate, track_.format.channels});
  }

  void convert(const std::uint8_t** planes, int count) {
    const std::size_t before = samples_.size();
    const std::size_t channels = track_.format.channels;
    const int room = check(swr_get_out_samples(converter_.get(), count), cannot_convert);
    samples_.resize(before + (room + 1) * channels);
    auto* out = reinterpret_cast<std::uint8_t*>(samples_.data() + before);
    const int made = check(swr_convert(converter_.get(), &out, room, planes, count), cannot_convert);
    samples_.resize(before + made * channels);
    frames_ += made;
  }

  void drain_converter() {
    if (converter_ && shape_.rate != track_.format.rate) {
      convert(nullptr, 0);
    }
  }

  /// Seconds that the file claims for the track; 0 if it only guesses.
  [[nodiscard]] double stated_length() const {
    const AVFormatContext& file = *demuxer_.get();
    if (file.duration_estimation_method == AVFMT_DURATION_FROM_BITRATE) {
      return 0;
    }
    if (stream_->duration > 0 && !demuxer_.is("asf")) {
      return seconds_of(stream_->duration, stream_->time_base);
    }
    return file.nb_streams == 1 && file.duration > 0 ? static_cast<double>(file.duration) / AV_TIME_BASE : 0;
  }

  void sum_up() {
    const AVCodecParameters& stated = *stream_->codecpar;
    if (is_perceptual(stated.codec_id) && seconds_ > 0) {
      // Vorbis names the rate that it was asked for, and asking for that again gives the same.
      const double measured = 8 * static_cast<double>(bytes_) / seconds_;
      const auto named = static_cast<double>(codec_->bit_rate);
      const bool is_nominal = stated.codec_id == AV_CODEC_ID_VORBIS ? named > 0 : std::abs(named / measured - 1) < 0.02;
      track_.bit_rate = static_cast<int>(std::min(1e8, is_nominal ? named : measured));
    }
    const bool is_short = std::max(seconds_, clock_) < 0.99 * stated_length() - 0.5;
    if (demuxer_.broke_off()) {
      throw std::runtime_error("The file cannot be read past " + time() +
                               ", where it is damaged or changes its format");
    }
    if (is_short && track_.flaw.empty()) {
      track_.flaw = "the audio breaks off after " + time();
      track_.is_altered = true;
    }
  }

  Demuxer demuxer_;
  AVStream* stream_ = nullptr;
  Ptr<AVCodecContext> codec_;
  Ptr<AVPacket> packet_{av_packet_alloc()};
  Ptr<AVFrame> frame_{av_frame_alloc()};
  Ptr<SwrContext> converter_;
  Shape shape_{};  // What the converter takes.
  SyncFinder sync_finder_;
  std::vector<float> samples_;
  std::uint64_t frames_ = 0;
  std::uint64_t packets_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t failures_ = 0;
  double seconds_ = 0;  // Decoded.
  double clock_ = 0;    // Where the timestamps say that we are.
  bool has_frame_ = false;
  bool is_draining_ = false;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Reader> open_decoder(ByteSource& source, int track, bool runs_on) {
  return std::make_unique<Decoder>(source, track, runs_on);
}

}  // namespace rt60::command::av
