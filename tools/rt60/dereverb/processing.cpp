#include "dereverb/processing.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/message.h"
#include "core/samples.h"
#include "dereverb/dereverberator.h"
#include "media/feed.h"

namespace rt60::command {
namespace {

constexpr double listening_share = 0.1;  // Of the progress: estimating is the quickest pass.

/// The options go in first, so that --set has the last word.
GstElement* append_dereverberator(Pipeline& pipeline, const DereverbRequest& request, bool keeps_loudness) {
  GstElement* element = pipeline.append("rt60dereverb");
  set_from_text(element, "method", request.method);
  set_from_text(element, "link-channels", request.link_channels);
  g_object_set(element, "amount", request.amount, "denoise", request.denoise, "rt60", request.rt60, "keep-loudness",
               keeps_loudness ? TRUE : FALSE, nullptr);
  request.properties.apply({element});
  return element;
}

/// The estimator's last message on the whole file, without its times, so that it holds from the start.
gst::StructurePtr estimate_room(Recording& recording, const OnProgress& on_progress) {
  Feed feed(recording.format());
  g_object_set(feed.pipeline().append("rt60"), "interval", G_MAXUINT64, nullptr);
  gst::StructurePtr room;
  feed.start([&](const GstStructure* message) {
    if (gst_structure_has_name(message, gst::estimate_name)) {
      room.reset(gst_structure_copy(message));
      gst_structure_remove_fields(room.get(), "timestamp", "duration", nullptr);
    }
  });
  feed.play(recording, [&](double fraction) { on_progress(listening_share * fraction, "Listening to the room"); });
  return room;
}

}  // namespace

void check_request(const DereverbRequest& request) {
  Pipeline trial;
  append_dereverberator(trial, request, false);
}

std::string process(const DereverbRequest& request, Recording& recording, bool keeps_loudness, const OnAudio& on_input,
                    const OnAudio& on_output, const OnProgress& on_progress) {
  Feed feed(recording.format());
  GstElement* element = append_dereverberator(feed.pipeline(), request, keeps_loudness);
  gint method = 0;
  g_object_get(element, "method", &method, nullptr);
  const bool wants_room = dereverb::goes_by_decay(static_cast<dereverb::Method>(method), recording.format().channels) &&
                          text_of(element, "rt60") == "0";
  const bool estimates_first = wants_room && !request.one_pass && can_be_read_twice(recording.source().path());
  gst::StructurePtr room = estimates_first ? estimate_room(recording, on_progress) : nullptr;
  const double listened = estimates_first ? listening_share : 0;
  const double rehearsed = request.rehearses() ? std::midpoint(listened, 1.0) : listened;
  const auto start = [&](OnAudio on_audio) {
    feed.start({}, std::move(on_audio));
    if (room) {
      feed.send(gst::Ptr<GstEvent>(gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, room.release())));
    }
  };

  if (request.rehearses()) {
    start({});
    feed.play(recording, [&](double part) { on_progress(std::lerp(listened, rehearsed, part), "Learning the room"); });
  }
  std::uint64_t frames_out = 0;
  std::vector<float> waiting;  // For the residual: input whose output has not come yet.
  start([&](std::span<const float> samples) {
    frames_out += samples.size() / recording.format().channels;
    if (!request.residual) {
      return on_output(samples);
    }
    const auto removed = std::span(waiting).first(std::min(samples.size(), waiting.size()));
    std::ranges::transform(removed, samples, removed.begin(),
                           [](float in, float out) { return (usable(in) ? in : 0) - out; });
    on_output(removed);
    waiting.erase(waiting.begin(), waiting.begin() + std::ssize(removed));
  });
  const std::uint64_t frames_in = recording.read(
      [&](std::span<const float> samples) {
        on_input(samples);
        if (request.residual) {
          waiting.insert(waiting.end(), samples.begin(), samples.end());
        }
        feed.push(samples);
      },
      [&](double part) { on_progress(std::lerp(rehearsed, 1, part), "Removing reverberation"); });
  feed.finish();
  if (frames_out != frames_in) {
    throw std::runtime_error(std::to_string(frames_in) + " frames went in and " + std::to_string(frames_out) +
                             " came out");
  }
  double rt60 = 0;
  g_object_get(element, "current-rt60", &rt60, nullptr);
  return wants_room && !(rt60 > 0)
             ? "found no decay to estimate the room from, so little may have been removed; try --rt60"
             : "";
}

}  // namespace rt60::command
