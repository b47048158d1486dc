#include "media/flac_reader.h"

#include <FLAC/metadata.h>
#include <FLAC/stream_decoder.h>

#include <cmath>
#include <cstdlib>
#include <cstring>

#include "media/bytes.h"

namespace rt60::command {
namespace {

class FlacReader : public Reader {
 public:
  explicit FlacReader(ByteSource& source) : source_(source) {
    FLAC__stream_decoder_set_metadata_respond(decoder_.get(), FLAC__METADATA_TYPE_VORBIS_COMMENT);
    FLAC__stream_decoder_init_stream(decoder_.get(), read_bytes, nullptr, nullptr, nullptr, nullptr, take_frame,
                                     take_metadata, take_error, this);
    if (!FLAC__stream_decoder_process_until_end_of_metadata(decoder_.get()) || track_.format.rate == 0) {
      source.check();
      throw std::runtime_error(undecodable);
    }
  }

  std::span<const float> read() override {
    samples_.clear();
    while (samples_.empty() && FLAC__stream_decoder_process_single(decoder_.get()) &&
           FLAC__stream_decoder_get_state(decoder_.get()) != FLAC__STREAM_DECODER_END_OF_STREAM) {
    }
    source_.check();
    if (!change_.empty()) {
      throw std::runtime_error("The " + change_ + " after " + time() + "; split the file there");
    }
    if (samples_.empty() && frames_ < track_.stated_frames.value_or(0)) {
      note_flaw("the audio breaks off after " + time());
    }
    return samples_;
  }

 private:
  static FlacReader& self(void* data) { return *static_cast<FlacReader*>(data); }

  [[nodiscard]] std::string time() const { return seconds_text(static_cast<double>(frames_) / track_.format.rate); }

  void note_flaw(const std::string& flaw) {
    if (!track_.is_altered) {
      track_.flaw = flaw;
      track_.is_altered = true;
    }
  }

  static FLAC__StreamDecoderReadStatus read_bytes(const FLAC__StreamDecoder* /*decoder*/, FLAC__byte* bytes,
                                                  std::size_t* size, void* data) {
    *size = self(data).source_.read_some(self(data).position_, {reinterpret_cast<char*>(bytes), *size});
    self(data).position_ += *size;
    return *size > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static void take_metadata(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* block, void* data) {
    Track& track = self(data).track_;
    if (block->type == FLAC__METADATA_TYPE_STREAMINFO) {
      const FLAC__StreamMetadata_StreamInfo& info = block->data.stream_info;
      track.format = {.rate = static_cast<int>(info.sample_rate),
                      .channels = static_cast<int>(info.channels),
                      .depth = static_cast<Depth>((info.bits_per_sample - 1) / 8),
                      .speakers = usual_speakers[info.channels]};
      track.stated_frames = info.total_samples > 0 ? std::optional(info.total_samples) : std::nullopt;
    } else if (const int at = FLAC__metadata_object_vorbiscomment_find_entry_from(block, 0, flac_mask_comment);
               at >= 0) {
      const auto* comment = reinterpret_cast<const char*>(block->data.vorbis_comment.comments[at].entry);
      track.format.speakers = std::strtoul(comment + std::strlen(flac_mask_comment) + 1, nullptr, 0);
    }
  }

  /// It counts only once more audio follows, since a tag at the end of the file is no FLAC either.
  static void take_error(const FLAC__StreamDecoder* /*decoder*/, FLAC__StreamDecoderErrorStatus /*status*/,
                         void* data) {
    self(data).lost_its_way_ = true;
  }

  static FLAC__StreamDecoderWriteStatus take_frame(const FLAC__StreamDecoder* /*decoder*/, const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels, void* data) {
    self(data).append(frame->header, channels);
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  void append(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
    const AudioFormat& format = track_.format;
    if (static_cast<int>(header.sample_rate) != format.rate) {
      change_ =
          "rate changes from " + std::to_string(format.rate) + " to " + std::to_string(header.sample_rate) + " Hz";
    } else if (static_cast<int>(header.channels) != format.channels) {
      change_ = "channels change from " + std::to_string(format.channels) + " to " + std::to_string(header.channels);
    }
    // Where two files were joined, the second one's header is passed over, and its frames count from 0 again.
    if (lost_its_way_ && header.number.sample_number != 0) {
      note_flaw("the audio is damaged after " + time());
    }
    lost_its_way_ = false;
    const float scale = std::ldexp(1.0F, 1 - static_cast<int>(header.bits_per_sample));
    const std::size_t before = samples_.size();
    samples_.resize(before + std::size_t{header.blocksize} * header.channels);
    for (std::size_t channel = 0; channel < header.channels; ++channel) {
      for (std::size_t at = 0; at < header.blocksize; ++at) {
        samples_[before + at * header.channels + channel] = scale * static_cast<float>(channels[channel][at]);
      }
    }
    frames_ += header.blocksize;
  }

  ByteSource& source_;
  std::uint64_t position_ = 0;
  std::uint64_t frames_ = 0;
  bool lost_its_way_ = false;
  std::string change_;
  std::vector<float> samples_;
  std::unique_ptr<FLAC__StreamDecoder, decltype(&FLAC__stream_decoder_delete)> decoder_{FLAC__stream_decoder_new(),
                                                                                        FLAC__stream_decoder_delete};
};

}  // namespace

std::unique_ptr<Reader> open_flac(ByteSource& source) { return std::make_unique<FlacReader>(source); }

std::vector<Metadata::Block> flac_blocks(ByteSource& source) {
  std::vector<Metadata::Block> blocks;
  std::string header;
  for (std::uint64_t at = 4; (header = source.text(at, 4)).size() == 4;) {
    const int type = header[0] & (flac_last_block - 1);
    const std::uint64_t size = number_of(header.substr(1));
    if (type > FLAC__METADATA_TYPE_PADDING && type != FLAC__METADATA_TYPE_SEEKTABLE) {
      blocks.push_back({{static_cast<char>(type)}, source.text(at + 4, size)});
    }
    if ((header[0] & flac_last_block) != 0) {
      break;
    }
    at += 4 + size;
  }
  return blocks;
}

}  // namespace rt60::command
