#include "results/file_estimator.h"

#include "base/message.h"
#include "media/feed.h"
#include "media/recording.h"
#include "terminal/console.h"

namespace rt60::command {
namespace {

Result run(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result) {
  Recording recording(file, how.track);
  const auto named = [&](Result result) {
    result.file = file;
    if (recording.track().count > 1) {
      result.fields.emplace_back("track", std::int64_t{recording.track().number});
    }
    return result;
  };
  std::optional<Recogniser> recogniser;
  if (how.choice.recognises && recording.format().rate >= min_rate) {
    recogniser.emplace(recording);
  }
  const Sound sound = [&](const OnSamples& on_samples) {
    const auto watch = [&](std::span<const float> samples) {
      recogniser->add(samples);
      on_samples(samples);
    };
    recording.read(recogniser ? watch : on_samples, how.on_progress);
  };
  Result result =
      estimate_sound(recording.format(), how, sound, [&](Result interim) { on_result(named(std::move(interim))); });
  for (const std::string& note : recording.notes()) {
    if (how.on_note) {
      how.on_note(note);
    } else {
      complain(std::string(file).append(": ").append(note));
    }
  }
  const auto measure_by = [&](const std::string& method, const Sound& again) {
    return estimate_sound(recording.format(), {.choice = {.name = method}, .decay_curve = how.decay_curve}, again);
  };
  if (std::optional<Result> measured = recogniser ? recogniser->measure(measure_by) : std::nullopt) {
    measured->seconds = result.seconds;
    result = std::move(*measured);
  }
  if (how.on_read) {
    how.on_read(recording);
  }
  return named(std::move(result));
}

}  // namespace

Result estimate_sound(const AudioFormat& format, const FileEstimation& how, const Sound& sound,
                      const std::function<void(Result)>& on_interim) {
  Feed feed(format);
  GstElement* estimator = how.choice.append_to(feed.pipeline(), how.every);
  if (how.decay_curve && measures(how.choice.name)) {
    g_object_set(estimator, "decay-curve", TRUE, nullptr);
  }
  // Each is held back until the next, so that a sound ending with an interval does not give that time twice.
  std::optional<Result> latest;
  feed.start([&](const GstStructure* message) {
    if (!gst_structure_has_name(message, gst::estimate_name)) {
      return;
    }
    Result next = result_of(message, "", latest ? latest->seconds : 0);
    how.choice.relabel(next);
    if (on_interim && how.every > 0 && latest && next.seconds > latest->seconds) {
      latest->final = false;
      on_interim(std::move(*latest));
    }
    latest = std::move(next);
  });
  sound([&feed](std::span<const float> samples) { feed.push(samples); });
  feed.finish();
  if (!latest || latest->seconds == 0) {
    throw std::runtime_error(holds_no_audio);
  }
  if (how.on_end) {
    how.on_end(estimator);
  }
  return *latest;
}

void estimate_file(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result) {
  Result last{.file = file, .method = how.choice.name, .status = "error"};
  try {
    last = run(file, how, on_result);
  } catch (const std::exception& error) {
    last.error = error.what();
  }
  on_result(std::move(last));
}

}  // namespace rt60::command
