#include "media/flac_writer.h"

#include <FLAC/stream_encoder.h>

#include <array>
#include <cstdio>

#include "media/bytes.h"
#include "media/flac_reader.h"

namespace rt60::command {
namespace {

constexpr std::uint64_t end_of_stream_info = 42;
constexpr std::size_t longest_block = 0xFFFFFF;
constexpr std::size_t padding = 4096;  // Lets an editor change tags without moving the audio.

std::string comment_block(const Encoding& encoding) {
  Tags comments = vorbis_comments(encoding.metadata);
  const AudioFormat& format = encoding.track.format;
  if (format.speakers != usual_speakers[format.channels] && (format.channels > 2 || format.speakers != 0)) {
    std::array<char, 16> mask{};
    std::snprintf(mask.data(), mask.size(), "0x%04X", format.speakers);
    comments.emplace_back(flac_mask_comment, mask.data());
  }
  const auto counted = [](const std::string& text) { return little_endian(text.size(), 4) + text; };
  std::string bytes = counted(FLAC__VENDOR_STRING) + little_endian(comments.size(), 4);
  for (const auto& [name, value] : comments) {
    bytes += counted(std::string(name).append("=").append(value));
  }
  return bytes;
}

/// Those that follow the stream's own.
std::string metadata_blocks(const Encoding& encoding) {
  std::vector<Metadata::Block> blocks = encoding.metadata.flac_blocks;
  if (blocks.empty()) {
    blocks.push_back({{FLAC__METADATA_TYPE_VORBIS_COMMENT}, comment_block(encoding)});
    for (const Metadata::Cover& cover : encoding.metadata.covers) {
      blocks.push_back({{FLAC__METADATA_TYPE_PICTURE}, flac_picture(cover)});
    }
  }
  blocks.push_back({{static_cast<char>(flac_last_block | FLAC__METADATA_TYPE_PADDING)}, std::string(padding, '\0')});
  std::string bytes;
  for (const Metadata::Block& block : blocks) {
    bytes += block.bytes.size() <= longest_block ? block.name + big_endian(block.bytes.size(), 3) + block.bytes : "";
  }
  return bytes;
}

class FlacWriter : public Writer {
 public:
  FlacWriter(const Encoding& encoding, const Descriptor& file)
      : file_(file), channels_(encoding.track.format.channels), bytes_(bytes_of(encoding.depth())) {
    const int rate = encoding.track.format.rate;
    FLAC__stream_encoder_set_channels(encoder_.get(), channels_);
    FLAC__stream_encoder_set_bits_per_sample(encoder_.get(), 8 * bytes_);
    FLAC__stream_encoder_set_sample_rate(encoder_.get(), rate);
    FLAC__stream_encoder_set_streamable_subset(encoder_.get(), FLAC__format_sample_rate_is_subset(rate));
    check(FLAC__stream_encoder_init_stream(encoder_.get(), write_bytes, seek, tell, nullptr, this) ==
          FLAC__STREAM_ENCODER_INIT_STATUS_OK);
    // Ours take the place of the empty comment that libFLAC has written, and are never shorter.
    const std::string blocks = metadata_blocks(encoding);
    file_.write_at(end_of_stream_info, blocks);
    position_ = end_of_stream_info + blocks.size();
  }

  void write(std::span<const float> samples) override {
    integers_.resize(samples.size());
    std::ranges::transform(samples, integers_.begin(), [this](float sample) { return to_integer(sample, bytes_); });
    check(FLAC__stream_encoder_process_interleaved(encoder_.get(), integers_.data(), samples.size() / channels_) != 0);
  }

  void finish() override { check(FLAC__stream_encoder_finish(encoder_.get()) != 0); }

 private:
  static FlacWriter& self(void* data) { return *static_cast<FlacWriter*>(data); }

  void check(bool has_worked) const {
    if (!has_worked || !error_.empty()) {
      throw std::runtime_error(error_.empty() ? "The FLAC encoder does not take this audio" : error_);
    }
  }

  static FLAC__StreamEncoderWriteStatus write_bytes(const FLAC__StreamEncoder* /*encoder*/, const FLAC__byte* bytes,
                                                    std::size_t size, std::uint32_t /*frames*/, std::uint32_t /*block*/,
                                                    void* data) try {
    self(data).file_.write_at(self(data).position_, {reinterpret_cast<const char*>(bytes), size});
    self(data).position_ += size;
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
  } catch (const std::runtime_error& error) {
    self(data).error_ = error.what();
    return FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
  }

  static FLAC__StreamEncoderSeekStatus seek(const FLAC__StreamEncoder* /*encoder*/, FLAC__uint64 offset, void* data) {
    self(data).position_ = offset;
    return FLAC__STREAM_ENCODER_SEEK_STATUS_OK;
  }

  static FLAC__StreamEncoderTellStatus tell(const FLAC__StreamEncoder* /*encoder*/, FLAC__uint64* offset, void* data) {
    *offset = self(data).position_;
    return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
  }

  const Descriptor& file_;
  int channels_;
  int bytes_;
  std::uint64_t position_ = 0;
  std::string error_;
  std::vector<FLAC__int32> integers_;
  std::unique_ptr<FLAC__StreamEncoder, decltype(&FLAC__stream_encoder_delete)> encoder_{FLAC__stream_encoder_new(),
                                                                                        FLAC__stream_encoder_delete};
};

}  // namespace

std::unique_ptr<Writer> open_flac_writer(const Encoding& encoding, const Descriptor& file) {
  return std::make_unique<FlacWriter>(encoding, file);
}

}  // namespace rt60::command
