#include "media/packages.h"

#include <gst/gst.h>

#include <algorithm>
#include <utility>
#include <vector>

namespace rt60::command {

std::string package_for(std::string_view element_or_caps) {
  static const std::vector<std::pair<const char*, std::vector<std::string_view>>> packages{
      {"plugins-bad", {"aiff", "x-w64", "mpegts"}},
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

std::string remedy_for(std::string_view caps) {
  const std::string package = package_for(caps);
  const bool would_not_help =
      package.ends_with("libav") && gst_registry_check_feature_version(gst_registry_get(), "avdec_aac", 0, 0, 0);
  return would_not_help ? "convert the file to WAV or FLAC" : "install " + package;
}

}  // namespace rt60::command
