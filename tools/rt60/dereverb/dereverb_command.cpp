// rt60 dereverb

#include "dereverb/dereverb_command.h"

#include <filesystem>

#include "core/room.h"
#include "dereverb/many_files.h"
#include "dereverb/rewrite.h"
#include "media/file_type.h"
#include "media/inputs.h"
#include "media/pipeline.h"
#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

struct DereverbArguments {
  DereverbRequest request;
  std::optional<std::string> folder;
  int jobs = static_cast<int>(g_get_num_processors());
  std::vector<std::string> names;
};

void take_loudness(const std::string& text, DereverbRequest& request) {
  constexpr double faintest = -70;  // The gate of EBU R 128.
  const std::string word = lower_case(text);
  const std::string digits = word.substr(0, word.find("lufs"));
  request.lufs = number_in(digits.substr(0, digits.find_last_not_of(' ') + 1));
  request.keeps_loudness = word == "keep";
  if (request.lufs ? !(*request.lufs > faintest && *request.lufs < 0) : word != "keep" && word != "as-is") {
    throw UsageError("--loudness takes one of keep, as-is, or LUFS between -70 and 0 such as -16, not '" + text + "'");
  }
}

void add_options(Options& options, DereverbArguments& call) {
  DereverbRequest& request = call.request;
  options.choice("method", {"auto", "mask", "spectral", "studio", "wpe"}, "How to remove reverberation",
                 request.method);
  options.number("amount", 0, "FRACTION", "How much to remove, from 0 to 1 (default: 1)", 0, 1, request.amount);
  options.number("denoise", 0, "FRACTION", "How much background noise goes too, from 0 to 1 (default: 0)", 0, 1,
                 request.denoise);
  options.number("rt60", 0, "SECONDS", "For mask and spectral: the room's reverberation time (default: estimate it)",
                 min_room_rt60, max_room_rt60, request.rt60);
  options.choice("link-channels", {"auto", "always", "never"}, "Which channels are worked on together",
                 request.link_channels);
  request.properties.add_option(options, "Set a property of rt60dereverb");
  options.flag("best", 0, "Take longer: use studio in the place of auto, or let wpe learn the whole file first",
               request.best);
  options.flag("one-pass", 0, "Estimate the room on the way, as a live pipeline does, and not beforehand",
               request.one_pass);
  options.flag("residual", 0, "Write what was removed instead", request.residual);
  options.value(
      "loudness", 0, "keep|as-is|LUFS",
      "Make it as loud as it was, leave the element's samples, or reach a loudness such as -16 (default: keep)",
      [&request](const std::string& text) { take_loudness(text, request); });
  options.value("bitrate", 0, "KBITS", "Kilobits a second of a lossy output (default: the input's)",
                [&request](std::string text) {
                  text.resize(text.size() - (text.ends_with('k') ? 1 : 0));  // As FFmpeg's users type it.
                  request.kilobits = parse_number("bitrate", text, 6.0, 6144.0);
                });
  options.value("track", 0, "N|all", "Which audio track, from 1; may be repeated (default: the first that has sound)",
                [&tracks = request.tracks](const std::string& text) {
                  if (lower_case(text) == "all") {
                    tracks.all = true;
                  } else {
                    tracks.named.insert(parse_number("track", text, 1, most_tracks));
                  }
                });
  add_excerpt_options(options, request.part);
  options.value("output-dir", 0, "FOLDER", "Write each recording into this folder, and skip those that are done",
                [&call](const std::string& path) { call.folder = path; });
  options.integer("jobs", 'j', "With --output-dir: how many files at once (default: one a core)", 1, 1024, call.jobs);
  options.flag("force", 'f', "Replace an output that exists", request.force);
}

void check_pair(const DereverbArguments& call) {
  std::error_code ignored;
  if (call.names.size() > 2 || (!call.names.empty() && std::filesystem::is_directory(call.names.front(), ignored)) ||
      (call.names.size() == 2 && std::filesystem::is_directory(call.names.back(), ignored))) {
    throw UsageError("name one recording and one output, or give --output-dir FOLDER for many");
  }
  if (call.names.size() != 2) {
    throw UsageError("name one recording and one output, as in 'rt60 dereverb talk.wav dry.wav'");
  }
  const std::string& input = call.names[0];
  const std::string& output = call.names[1];
  // This is what the shell makes of *.wav in a folder of two.
  if (!call.request.force && ending_of(input) == ending_of(output) && holds_audio(output) &&
      !std::filesystem::equivalent(input, output, ignored)) {
    throw std::runtime_error(output + " exists and is a recording, so it is left alone; to process both, " +
                             "give --output-dir FOLDER, and to write this file anew, remove it first");
  }
  const FileType* type = find_file_type(output);
  if (type == nullptr) {
    throw UsageError("the output's name must end in one of " + known_endings());
  }
  if (call.request.kilobits > 0 && (type->codecs == "pcm " || type->codecs == "flac ")) {
    throw UsageError(std::string("--bitrate is for a lossy output, and ") + type->name + " is lossless");
  }
  if (output == "-" && output_is_terminal()) {
    throw UsageError("standard output is a terminal; name a file or redirect it");
  }
  if (call.request.rehearses() && !can_be_read_twice(input) &&
      (input == "-" || std::filesystem::exists(input, ignored))) {
    throw UsageError("with --method wpe, --best reads its input twice, so that must be a file");
  }
}

DereverbArguments parse(std::span<char*> arguments) {
  DereverbArguments call;
  Options options(
      "rt60 dereverb [OPTION...] INPUT OUTPUT\n       rt60 dereverb [OPTION...] --output-dir FOLDER FILE|FOLDER...",
      "Writes a recording with less of the room's reverberation.\nThe output's name chooses its format: " +
          known_endings() + "\n- stands for standard input, or for WAV on standard output.");
  add_options(options, call);
  call.names = options.parse(arguments);
  DereverbRequest& request = call.request;
  request.keeps_loudness = request.keeps_loudness && !request.residual;
  // A later run would take such a file for done.
  if (call.folder && (request.residual || !request.part.is_whole())) {
    throw UsageError("--start, --duration and --residual are for trying one recording, so leave out --output-dir");
  }
  if (!request.part.is_whole() && request.tracks.of(2).size() > 1) {
    throw UsageError("--start and --duration give a part of one track, so name that with --track");
  }
  if (request.best && request.method == "auto") {
    request.method = "studio";
  }
  if (request.best && request.method != "studio" && (request.method != "wpe" || request.one_pass)) {
    throw UsageError("--best needs --method auto, or wpe with no --one-pass");
  }
  if (!call.folder) {
    check_pair(call);
  } else if (call.folder->empty() || call.names.empty() || std::ranges::count(call.names, "-") > 0) {
    throw UsageError("--output-dir needs a folder's name, and then files or folders of recordings");
  }
  return call;
}

}  // namespace

int dereverb(std::span<char*> arguments) {
  const DereverbArguments call = parse(arguments);
  start_gstreamer(Plugins::own);
  check_request(call.request);
  if (call.folder) {
    return rewrite_all(call.request, call.names, *call.folder, call.jobs) ? 0 : exit_failure;
  }
  ProgressBar bar;
  rewrite(call.request, call.names[0], call.names[1],
          [&](double fraction, const char* step) { bar.show(fraction, step); });
  return 0;
}

}  // namespace rt60::command
