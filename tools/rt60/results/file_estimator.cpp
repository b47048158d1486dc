#include "results/file_estimator.h"

#include <mutex>

#include "base/message.h"

namespace rt60::command {
namespace {

/// FFmpeg's decoders rank higher, but loading them takes 40 MB.
void prefer_small_decoders() {
  for (const char* name : {"mpg123audiodec", "faad"}) {
    GstPluginFeature* feature = gst_registry_lookup_feature(gst_registry_get(), name);
    if (feature == nullptr) {
      continue;
    }
    if (gst_plugin_feature_get_rank(feature) > GST_RANK_NONE) {
      gst_plugin_feature_set_rank(feature, GST_RANK_PRIMARY + 1);
    }
    gst_object_unref(feature);
  }
}

Result run(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result) {
  static std::once_flag once;
  std::call_once(once, prefer_small_decoders);
  Pipeline pipeline;
  pipeline.decode(file);
  GstElement* estimator = how.choice.append_to(pipeline, how.every);
  pipeline.append("fakesink");

  // Each is held back until the next, so that a file ending with an interval does not give that time twice.
  std::optional<Result> latest;
  pipeline.run(
      [&](const GstStructure* message) {
        if (!gst_structure_has_name(message, gst::estimate_name)) {
          return;
        }
        Result next = result_of(message, file, latest ? latest->seconds : 0);
        if (how.every > 0 && latest && next.seconds > latest->seconds) {
          latest->final = false;
          on_result(std::move(*latest));
        }
        latest = std::move(next);
      },
      how.on_progress);
  if (!latest || latest->seconds == 0) {
    throw std::runtime_error("The file holds no audio");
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
