#include "packages.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace rt60::command {

std::string package_for(std::string_view element_or_caps) {
  static const std::vector<std::pair<const char*, std::vector<std::string_view>>> packages{
      {"alsa", {"alsasrc"}},
      {"plugins-bad", {"aiff", "x-caf", "x-w64", "mpegts"}},
      {"plugins-base", {"ogg", "vorbis", "opus", "decodebin", "audioconvert", "audioresample", "appsrc", "appsink"}},
      {"plugins-good",
       {"wav", "rf64", "flac", "mpegversion=(int)1", "mp3", "xing", "id3", "quicktime", "m4a", "mp4", "3gp", "matroska",
        "webm", "msvideo", "law", "pulsesrc"}},
  };
  for (const auto& [package, words] : packages) {
    if (std::ranges::any_of(words, [&](auto word) { return element_or_caps.find(word) != std::string_view::npos; })) {
      return std::string("gstreamer1.0-") + package;
    }
  }
  return "gstreamer1.0-libav";
}

}  // namespace rt60::command
