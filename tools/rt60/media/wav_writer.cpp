#include "media/wav_writer.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cstdlib>

#include "media/bytes.h"
#include "media/ffmpeg.h"
#include "media/wav_header.h"

namespace rt60::command {
namespace {

constexpr std::string_view plain_guid{"\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71", 14};
constexpr std::uint64_t see_ds64 = 0xFFFFFFFF;

constexpr std::array<std::pair<const char*, const char*>, 10> info_names{{
    {"title", "INAM"},
    {"artist", "IART"},
    {"album", "IPRD"},
    {"comment", "ICMT"},
    {"date", "ICRD"},
    {"genre", "IGNR"},
    {"copyright", "ICOP"},
    {"track", "ITRK"},
    {"language", "ILNG"},
    {"encoded_by", "ITCH"},
}};

std::string chunk(const std::string& name, const std::string& bytes) {
  return name + little_endian(bytes.size(), 4) + bytes + std::string(bytes.size() % 2, '\0');
}

/// For a recording that has been through a format with tags only. The layout is that of EBU Tech 3285.
std::string broadcast_extension(const Metadata& metadata) {
  constexpr std::size_t fixed_size = 602;
  std::string bytes;
  for (const auto& [name, size] : {std::pair{"comment", 256},
                                   {"encoded_by", 32},
                                   {"originator_reference", 32},
                                   {"date", 10},
                                   {"origination_time", 8}}) {
    bytes += metadata.tag(name).append(size, '\0').substr(0, size);
  }
  bytes += little_endian(std::strtoull(metadata.tag("time_reference").c_str(), nullptr, 10), 8);
  bytes.resize(fixed_size);
  return chunk("bext", bytes + metadata.tag("coding_history"));
}

std::string chunks_for_tags(const Metadata& metadata) {
  std::string chunks;
  Metadata listed{.covers = metadata.covers, .chapters = metadata.chapters};
  std::string list;
  for (const auto& [name, code] : info_names) {
    if (const std::string value = metadata.tag(name); !value.empty()) {
      list += chunk(code, value + '\0');
      listed.tags.emplace_back(name, value);
    }
  }
  chunks += metadata.tag("time_reference").empty() ? "" : broadcast_extension(metadata);
  chunks += list.empty() ? "" : chunk("LIST", "INFO" + list);
  return chunks + (listed.covers.empty() && listed.chapters.empty() ? "" : chunk("id3 ", ffmpeg().id3_tag(listed)));
}

/// The chunks beside the format and the audio.
struct Others {
  std::string before = {};
  std::string after = {};
};

Others other_chunks(const Metadata& metadata, bool is_rf64) {
  Others others;
  for (const Metadata::Block& block : metadata.wav_chunks) {
    // In RF64, libsndfile does not get past a chunk of odd size.
    (is_rf64 && block.bytes.size() % 2 == 1 ? others.after : others.before) += chunk(block.name, block.bytes);
  }
  if (metadata.wav_chunks.empty()) {
    (is_rf64 ? others.after : others.before) = chunks_for_tags(metadata);
  }
  return others;
}

std::string format_chunk(const AudioFormat& format) {
  const int bytes = bytes_of(format.depth);
  const int encoding = format.depth >= Depth::float32 ? wav_floats : wav_integers;
  const bool is_plain = format.channels <= 2 && !format.b_format &&
                        (format.speakers == 0 || format.speakers == usual_speakers[format.channels]);
  std::string fields = little_endian(is_plain ? encoding : wav_extensible, 2) + little_endian(format.channels, 2) +
                       little_endian(format.rate, 4) + little_endian(format.rate * format.channels * bytes, 4) +
                       little_endian(format.channels * bytes, 2) + little_endian(8 * bytes, 2);
  if (!is_plain) {
    const std::string more = little_endian(8 * bytes, 2) + little_endian(format.speakers, 4) +
                             little_endian(encoding, 2).append(format.b_format ? b_format_guid : plain_guid);
    fields += little_endian(more.size(), 2) + more;
  } else if (encoding == wav_floats) {
    fields += little_endian(0, 2);
  }
  return chunk("fmt ", fields);
}

/// All that comes before the samples. Its size does not depend on `frames`.
std::string header(const AudioFormat& format, const Others& others, std::optional<std::uint64_t> frames, bool is_rf64) {
  const std::uint64_t frame_bytes = format.channels * bytes_of(format.depth);
  const bool is_stated = frames && (is_rf64 || *frames * frame_bytes <= most_in_32_bits);
  const std::uint64_t size = is_stated ? *frames * frame_bytes : wav_stand_in;
  std::string chunks = format_chunk(format);
  if (format.depth >= Depth::float32) {
    chunks += chunk("fact", little_endian(std::min(size / frame_bytes, see_ds64), 4));
  }
  chunks += others.before + "data" + little_endian(is_rf64 ? see_ds64 : size, 4);
  const std::uint64_t whole = 4 + chunks.size() + size + size % 2 + others.after.size();
  if (!is_rf64) {
    return "RIFF" + little_endian(whole, 4) + "WAVE" + chunks;
  }
  constexpr std::size_t ds64_size = 36;
  const std::string sizes = little_endian(whole + ds64_size, 8) + little_endian(size, 8) +
                            little_endian(size / frame_bytes, 8) + little_endian(0, 4);
  return "RF64" + little_endian(see_ds64, 4) + "WAVE" + chunk("ds64", sizes) + chunks;
}

std::string stored(std::span<const float> samples, Depth depth) {
  const int bytes = bytes_of(depth);
  std::string result(samples.size() * bytes, '\0');
  char* out = result.data();
  for (const float sample : samples) {
    // Only samples of one byte have no sign.
    std::uint64_t bits = depth == Depth::float64   ? std::bit_cast<std::uint64_t>(double{sample})
                         : depth == Depth::float32 ? std::bit_cast<std::uint32_t>(sample)
                                                   : to_integer(sample, bytes) + (bytes == 1 ? 128 : 0);
    for (int byte = 0; byte < bytes; ++byte, bits >>= 8) {
      *out++ = static_cast<char>(bits);
    }
  }
  return result;
}

class WavWriter : public Writer {
 public:
  WavWriter(const Encoding& encoding, const Descriptor& file)
      : format_(encoding.track.format),
        file_(file),
        others_(other_chunks(encoding.metadata, !encoding.type.at_most_4_gb)),
        is_rf64_(!encoding.type.at_most_4_gb),
        can_go_back_(lseek(file.get(), 0, SEEK_CUR) == 0 && (fcntl(file.get(), F_GETFL) & O_APPEND) == 0),
        stated_(encoding.track.stated_frames) {
    file_.write(header(format_, others_, stated_, is_rf64_));
  }

  void write(std::span<const float> samples) override {
    file_.write(stored(samples, format_.depth));
    frames_ += samples.size() / format_.channels;
  }

  void finish() override {
    // Under a stand-in, the byte that makes the size even would be taken for audio.
    if (can_go_back_ || stated_) {
      file_.write(std::string(frames_ * format_.channels * bytes_of(format_.depth) % 2, '\0') + others_.after);
    }
    if (can_go_back_) {
      file_.write_at(0, header(format_, others_, frames_, is_rf64_));
    }
  }

 private:
  AudioFormat format_;
  const Descriptor& file_;
  Others others_;
  bool is_rf64_;
  bool can_go_back_;
  std::optional<std::uint64_t> stated_;
  std::uint64_t frames_ = 0;
};

}  // namespace

std::unique_ptr<Writer> open_wav_writer(const Encoding& encoding, const Descriptor& file) {
  return std::make_unique<WavWriter>(encoding, file);
}

std::string wav_bytes(std::span<const float> samples, int rate, int channels) {
  return header({.rate = rate, .channels = channels}, {}, samples.size() / channels, false) +
         stored(samples, Depth::float32);
}

}  // namespace rt60::command
