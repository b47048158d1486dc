// The entry point of rt60-ffmpeg.so.

#include "media/ffmpeg.h"
#include "media/ffmpeg/decoder.h"
#include "media/ffmpeg/muxer.h"
#include "media/ffmpeg/tags.h"

using namespace rt60::command;

extern "C" __attribute__((visibility("default"))) const Ffmpeg* rt60_ffmpeg() {
  av_log_set_level(AV_LOG_QUIET);  // What matters comes back as an error, and is put in our own words.
  static constexpr Ffmpeg functions{av::open_decoder, av::read_metadata, av::open_muxer, av::id3_tag};
  return &functions;
}
