// rt60 dereverb

#include "dereverb/dereverb_command.h"

#include <atomic>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <optional>

#include "base/message.h"
#include "dereverb/encoder.h"
#include "dereverb/room.h"
#include "media/assignments.h"
#include "media/output_file.h"
#include "terminal/console.h"
#include "terminal/options.h"

namespace rt60::command {
namespace {

constexpr double listening_share = 0.1;  // Of the progress bar: estimating is the quickest pass.
constexpr std::uintmax_t max_plain_size = 0xFFFFFFFF;

struct DereverbArguments {
  std::string method = "auto";
  double amount = 1;
  double rt60 = 0;
  Assignments properties;
  bool best = false;
  bool one_pass = false;
  bool force = false;
  std::string input;
  std::string output;
};

DereverbArguments parse(std::span<char*> arguments) {
  DereverbArguments call;
  Options options("rt60 dereverb [OPTION...] INPUT OUTPUT",
                  "Writes a recording with less of the room's reverberation.\nThe output's name chooses its format: " +
                      known_endings() + "\n- stands for standard input, or for WAV on standard output.");
  options.choice("method", {"auto", "mask", "spectral", "wpe"}, "How to remove reverberation", call.method);
  options.number("amount", 0, "FRACTION", "How much to remove, from 0 to 1 (default: 1)", 0, 1, call.amount);
  options.number("rt60", 0, "SECONDS", "The room's reverberation time (default: estimate it)", min_room_rt60,
                 max_room_rt60, call.rt60);
  call.properties.add_option(options, "Set a property of rt60dereverb");
  options.flag("best", 0, "With auto or wpe: take twice as long, to learn the whole file first and look ahead",
               call.best);
  options.flag("one-pass", 0, "Estimate the room on the way, as a live pipeline does, and not beforehand",
               call.one_pass);
  options.flag("force", 'f', "Replace the output if it exists", call.force);
  const std::vector<std::string> files = options.parse(arguments);
  if (files.size() != 2) {
    throw UsageError("name one recording and one output, as in 'rt60 dereverb talk.wav dry.wav'");
  }
  call.input = files[0];
  call.output = files[1];
  if (call.output == "-" && output_is_terminal()) {
    throw UsageError("standard output is a terminal; name a file or redirect it");
  }
  if (call.best && (call.one_pass || (call.method != "auto" && call.method != "wpe"))) {
    throw UsageError("--best needs --method auto or wpe, and no --one-pass");
  }
  if (std::error_code ignored; call.best && !can_be_read_twice(call.input) &&
                               (call.input == "-" || std::filesystem::exists(call.input, ignored))) {
    throw UsageError("--best reads its input twice, so that must be a file");
  }
  return call;
}

/// The options go in first, so that --set has the last word.
GstElement* append_dereverberator(Pipeline& pipeline, const DereverbArguments& call) {
  GstElement* element = pipeline.append("rt60dereverb");
  set_from_text(element, "method", call.method);
  g_object_set(element, "amount", call.amount, "rt60", call.rt60, nullptr);
  if (call.best && call.method == "auto") {
    set_from_text(element, "look-ahead", "true");
  }
  call.properties.apply({element});
  return element;
}

/// What an estimate of the room's decay is to the call.
enum class Need : std::uint8_t { none, helpful, essential };

/// Throws UsageError if --set is wrong.
Need need_of(const DereverbArguments& call) {
  Pipeline trial;
  GstElement* element = append_dereverberator(trial, call);
  const std::string method = text_of(element, "method");
  if (method == "wpe" || text_of(element, "rt60") != "0") {
    return Need::none;
  }
  return method == "auto" ? Need::helpful : Need::essential;
}

/// The estimator's last message on the whole file, without its times, so that it holds from the start.
gst::StructurePtr estimate_room(const std::string& input, ProgressBar& bar) {
  Pipeline pipeline;
  pipeline.decode(input);
  g_object_set(pipeline.append("rt60"), "interval", G_MAXUINT64, nullptr);
  pipeline.append("fakesink");
  gst::StructurePtr room;
  pipeline.run(
      [&](const GstStructure* message) {
        if (gst_structure_has_name(message, gst::estimate_name)) {
          room.reset(gst_structure_copy(message));
          gst_structure_remove_fields(room.get(), "timestamp", "duration", nullptr);
        }
      },
      [&](double fraction) { bar.show(listening_share * fraction, "Listening to the room"); });
  return room;
}

/// What happens at the dereverberator's input.
struct Inlet {
  gst::StructurePtr room;
  std::atomic<bool> had_audio = false;
};

GstPadProbeReturn before_first_buffer(GstPad* pad, GstPadProbeInfo* /*info*/, gpointer data) {
  Inlet& inlet = *static_cast<Inlet*>(data);
  inlet.had_audio = true;
  if (inlet.room) {
    gst_pad_send_event(pad, gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, inlet.room.release()));
  }
  return GST_PAD_PROBE_REMOVE;
}

/// Writes to `path`, or to standard output if that is empty. Returns whether the room's decay was known at the end.
bool process(const DereverbArguments& call, Need need, const FileType& type, const std::string& path) {
  ProgressBar bar;
  const bool estimates_first = !call.one_pass && can_be_read_twice(call.input) && need != Need::none;
  Inlet inlet{.room = estimates_first ? estimate_room(call.input, bar) : nullptr};
  const double listened = estimates_first ? listening_share : 0;
  const double rehearsed = call.best ? std::midpoint(listened, 1.0) : listened;

  // For --best the element hears the whole file once, so that its prediction filters are right from the start.
  Pipeline rehearsal;
  Pipeline pipeline;
  Pipeline& first = call.best ? rehearsal : pipeline;
  first.decode(call.input);
  GstElement* element = append_dereverberator(first, call);
  const gst::Ptr<GstPad> pad(gst_element_get_static_pad(element, "sink"));
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, before_first_buffer, &inlet, nullptr);
  if (call.best) {
    rehearsal.append("fakesink");
    rehearsal.run({},
                  [&](double fraction) { bar.show(std::lerp(listened, rehearsed, fraction), "Learning the room"); });
    pipeline.decode(call.input);
    pipeline.take_over(rehearsal, element);
  }
  append_encoder(pipeline, type, path);
  pipeline.run({}, [&](double fraction) { bar.show(std::lerp(rehearsed, 1, fraction), "Removing reverberation"); });
  if (!inlet.had_audio) {
    throw std::runtime_error("The file holds no audio");
  }
  double rt60 = 0;
  g_object_get(element, "current-rt60", &rt60, nullptr);
  return rt60 > 0;
}

}  // namespace

int dereverb(std::span<char*> arguments) {
  const DereverbArguments call = parse(arguments);
  const FileType& type = file_type_of(call.output);
  start_gstreamer();
  const Need need = need_of(call);
  std::optional<OutputFile> file;
  if (call.output != "-") {
    file.emplace(call.output, call.input, call.force);
  }
  bool knew_room = false;
  try {
    knew_room = process(call, need, type, file ? file->temporary_path() : "");
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot make " + call.output + " from " + call.input + ": " + error.what());
  }
  if (file) {
    if (type.at_most_4_gb && std::filesystem::file_size(file->temporary_path()) > max_plain_size) {
      throw std::runtime_error(std::string(type.name) + " holds at most 4 GB; write a .flac or .rf64 file");
    }
    file->commit();
  }
  if (need == Need::essential && !knew_room) {
    complain(call.input + ": found no decay to estimate the room from, so little may have been removed; try --rt60");
  }
  return 0;
}

}  // namespace rt60::command
