#include "dereverb/encoder.h"

#include <fcntl.h>
#include <gst/audio/audio.h>
#include <unistd.h>

#include <algorithm>

#include "core/format.h"
#include "terminal/options.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

const std::vector<const char*> wav_formats{"U8", "S16LE", "S24LE", "S32LE", "F32LE", "F64LE"};

const std::vector<FileType> file_types{
    {{".wav"}, "WAV", {"wavenc"}, wav_formats, max_sources, true},
    {{".rf64"}, "RF64", {"wavenc"}, wav_formats, max_sources, false, "audio/x-rf64"},
    {{".flac"}, "FLAC", {"flacenc"}, {"S8", "S16LE", "S24_32LE"}, 8},
    {{".aiff", ".aif"}, "AIFF", {"aiffmux"}, {"S8", "S16BE", "S24BE", "S32BE"}, max_sources, true},
    {{".ogg", ".oga"}, "Ogg Vorbis", {"vorbisenc", "oggmux"}, {}, max_sources},
    {{".opus"}, "Opus", {"opusenc", "oggmux"}, {}, 8},
    {{".mp3"}, "MP3", {"lamemp3enc", "xingmux"}, {}, 2},
    {{".m4a"}, "M4A", {"avenc_aac", "mp4mux"}, {}, 6},
};

/// The first format that loses nothing of `source`, or else the deepest.
const char* sample_format_for(const FileType& type, const GstAudioFormatInfo& source) {
  const auto holds_source = [&](const char* name) {
    const GstAudioFormatInfo* format = gst_audio_format_get_info(gst_audio_format_from_string(name));
    return format->depth >= source.depth &&
           (GST_AUDIO_FORMAT_INFO_IS_FLOAT(format) || !GST_AUDIO_FORMAT_INFO_IS_FLOAT(&source));
  };
  const auto found = std::ranges::find_if(type.sample_formats, holds_source);
  return found != type.sample_formats.end() ? *found : type.sample_formats.back();
}

gst::CapsPtr caps_for(const FileType& type, const GstAudioInfo& source) {
  gst::CapsPtr caps(gst_caps_new_simple("audio/x-raw", "channels", G_TYPE_INT, source.channels, nullptr));
  if (!type.sample_formats.empty()) {
    gst_caps_set_simple(caps.get(), "rate", G_TYPE_INT, source.rate, "format", G_TYPE_STRING,
                        sample_format_for(type, *source.finfo), nullptr);
  }
  return caps;
}

struct FormatMatcher {
  const Pipeline& pipeline;
  const FileType& type;
  GstElement* filter;
};

/// What was decoded is known only once audio flows, and a pipe cannot be read twice to find out sooner. A later change
/// of format is converted to the first, since a file has only one.
GstPadProbeReturn follow_source(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) != GST_EVENT_CAPS) {
    return GST_PAD_PROBE_OK;
  }
  const auto& [pipeline, type, filter] = *static_cast<FormatMatcher*>(data);
  GstAudioInfo source;
  if (!gst_audio_info_from_caps(&source, pipeline.decoded_caps())) {
    return GST_PAD_PROBE_OK;
  }
  if (source.channels > type.max_channels) {
    GST_ELEMENT_ERROR(filter, STREAM, FORMAT,
                      ("%s holds at most %d channels, and the recording has %d; write a .wav file", type.name,
                       type.max_channels, source.channels),
                      (nullptr));
  }
  // Resampling there and back would lose the top of the spectrum, or change the length.
  if (source.rate < min_rate || source.rate > max_rate) {
    GST_ELEMENT_ERROR(filter, STREAM, FORMAT,
                      ("Its rate is %d Hz, outside the supported %d to %d", source.rate, min_rate, max_rate),
                      (nullptr));
  }
  g_object_set(filter, "caps", caps_for(type, source).get(), nullptr);
  return GST_PAD_PROBE_REMOVE;
}

GstPadProbeReturn discard(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
  const bool is_end = GST_IS_EVENT(info->data) && GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_EOS;
  return is_end ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
}

/// At the end wavenc writes tags and goes back to its header. In a pipe, both would be taken for audio.
GstPadProbeReturn close_at_end(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer sink) {
  if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) == GST_EVENT_EOS) {
    gst_pad_add_probe(GST_PAD(sink), GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, discard, nullptr, nullptr);
  }
  return GST_PAD_PROBE_OK;
}

void append_standard_output(Pipeline& pipeline, GstElement* encoder) {
  GstElement* sink = pipeline.append("fdsink");
  g_object_set(sink, "fd", STDOUT_FILENO, "sync", FALSE, nullptr);
  if (lseek(STDOUT_FILENO, 0, SEEK_CUR) != 0 || (fcntl(STDOUT_FILENO, F_GETFL) & O_APPEND) != 0) {
    const gst::Ptr<GstPad> pad(gst_element_get_static_pad(encoder, "sink"));
    gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, close_at_end,
                      gst_element_get_static_pad(sink, "sink"), gst_object_unref);
  }
}

}  // namespace

const FileType& file_type_of(const std::string& path) {
  const std::string ending = ending_of(path);
  for (const FileType& type : file_types) {
    if (path == "-" || std::ranges::count(type.endings, ending) > 0) {
      return type;
    }
  }
  throw UsageError("the output's name must end in one of " + known_endings());
}

std::string known_endings() {
  std::vector<std::string> endings(file_types.size());
  std::ranges::transform(file_types, endings.begin(), [](const FileType& type) { return type.endings.front(); });
  return join(endings, " ");
}

void append_encoder(Pipeline& pipeline, const FileType& type, const std::string& path) {
  GstElement* resampler = pipeline.append("audioresample");
  // With dither, what is left alone would not come back bit for bit.
  set_from_text(pipeline.append("audioconvert"), "dithering", "none");
  GstElement* filter = pipeline.append("capsfilter");
  GstElement* encoder = nullptr;
  for (const char* factory : type.elements) {
    encoder = pipeline.append(factory);
  }
  if (type.media_type != nullptr) {
    set_from_text(pipeline.append("capsfilter"), "caps", type.media_type);
  }
  if (path.empty()) {
    append_standard_output(pipeline, encoder);
  } else {
    g_object_set(pipeline.append("filesink"), "location", path.c_str(), nullptr);
  }
  const gst::Ptr<GstPad> pad(gst_element_get_static_pad(resampler, "sink"));
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, follow_source,
                    new FormatMatcher{pipeline, type, filter},
                    [](gpointer follower) { delete static_cast<FormatMatcher*>(follower); });
}

}  // namespace rt60::command
