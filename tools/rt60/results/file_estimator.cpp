#include "results/file_estimator.h"

#include "base/message.h"
#include "media/feed.h"
#include "media/recording.h"
#include "terminal/console.h"

namespace rt60::command {
namespace {

Result run(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result) {
  Recording recording(file, how.track);
  Feed feed(recording.format());
  GstElement* estimator = how.choice.append_to(feed.pipeline(), how.every);

  // Each is held back until the next, so that a file ending with an interval does not give that time twice.
  std::optional<Result> latest;
  feed.start([&](const GstStructure* message) {
    if (!gst_structure_has_name(message, gst::estimate_name)) {
      return;
    }
    Result next = result_of(message, file, latest ? latest->seconds : 0);
    if (recording.track().count > 1) {
      next.fields.emplace_back("track", std::int64_t{recording.track().number});
    }
    if (how.every > 0 && latest && next.seconds > latest->seconds) {
      latest->final = false;
      on_result(std::move(*latest));
    }
    latest = std::move(next);
  });
  feed.play(recording, how.on_progress);
  if (!latest || latest->seconds == 0) {
    throw std::runtime_error(holds_no_audio);
  }
  for (const std::string& note : recording.notes()) {
    if (how.on_note) {
      how.on_note(note);
    } else {
      complain(std::string(file).append(": ").append(note));
    }
  }
  if (how.on_end) {
    how.on_end(estimator);
  }
  return *latest;
}

}  // namespace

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
