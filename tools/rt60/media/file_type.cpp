#include "media/file_type.h"

#include <array>

#include "media/ffmpeg.h"
#include "media/flac_writer.h"
#include "media/wav_writer.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

constexpr std::array file_types{
    FileType{"WAV", ".wav .wave .bwf .amb ", "wav", "pcm ", max_sources, true},
    FileType{"RF64", ".rf64 ", "wav", "pcm ", max_sources},
    FileType{"FLAC", ".flac ", "flac", "flac ", 8},
    FileType{"AIFF", ".aiff .aif ", "aiff", "pcm ", max_sources, true},
    FileType{"CAF", ".caf ", "caf", "pcm ", max_sources},
    FileType{"Ogg", ".ogg .oga ", "ogg", "vorbis opus ", max_sources},
    FileType{"Opus", ".opus ", "opus", "opus ", max_sources},
    FileType{"MP3", ".mp3 ", "mp3", "mp3 ", 2},
    FileType{"M4A", ".m4a .m4b ", "ipod", "aac alac ", 8},
    FileType{"MP4", ".mp4 .m4v ", "mp4", "aac mp3 ac3 eac3 opus flac alac ", 8, false, true},
    FileType{"MOV", ".mov ", "mov", "aac ac3 alac pcm ", max_sources, false, true},
    FileType{"Matroska", ".mkv .mka ", "matroska", "flac aac mp3 ac3 eac3 opus vorbis alac pcm ", max_sources, false,
             true},
    FileType{"WebM", ".webm ", "webm", "opus vorbis ", max_sources, false, true},
};

}  // namespace

const FileType* find_file_type(const std::string& path) {
  const std::string ending = path == "-" ? ".wav" : ending_of(path);
  const auto* found = std::ranges::find_if(file_types, [&](const FileType& type) {
    return !ending.empty() && type.endings.find(ending + " ") != std::string_view::npos;
  });
  return found != file_types.end() ? found : nullptr;
}

std::string known_endings() {
  std::vector<std::string> endings;
  endings.reserve(file_types.size());
  for (const FileType& type : file_types) {
    endings.emplace_back(type.endings.substr(0, type.endings.find(' ')));
  }
  return join(endings, " ");
}

void check_fit(const Encoding& encoding, std::uint64_t frames) {
  const FileType& type = encoding.type;
  const int channels = encoding.track.format.channels;
  if (channels > type.max_channels) {
    throw std::runtime_error(std::string(type.name) + " holds at most " + std::to_string(type.max_channels) +
                             " channels, and the recording has " + std::to_string(channels) + "; write a .wav file");
  }
  if (type.at_most_4_gb && frames > most_in_32_bits / (channels * bytes_of(encoding.depth()))) {
    throw std::runtime_error(std::string(type.name) + " holds at most 4 GB; write a .flac or .rf64 file");
  }
}

std::unique_ptr<Writer> open_writer(const Encoding& encoding, const Descriptor& file) {
  if (encoding.type.muxer == "wav") {
    return open_wav_writer(encoding, file);
  }
  return encoding.type.muxer == "flac" ? open_flac_writer(encoding, file) : ffmpeg().open_writer(encoding, file);
}

}  // namespace rt60::command
