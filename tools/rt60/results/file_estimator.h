#pragma once

#include <functional>
#include <string>

#include "media/byte_source.h"
#include "results/method_choice.h"
#include "results/recogniser.h"
#include "results/result.h"

namespace rt60::command {

/// How to measure one file.
struct FileEstimation {
  MethodChoice choice;
  double every = 0;          ///< Seconds between results; 0 for the final one alone.
  int track = 0;             ///< Among the file's audio tracks, from 1; 0 for the first that has sound.
  bool decay_curve = false;  ///< A measured result is to have one.
  /// Each may be empty. `on_end` gets the estimator after its final result.
  std::function<void(double fraction)> on_progress = {};
  std::function<void(GstElement* estimator)> on_end = {};
  /// Gets each of Recording::notes(). Without it, they go to standard error under the file's name.
  std::function<void(const std::string& note)> on_note = {};
  std::function<void(Recording& recording)> on_read = {};  ///< Once it has been read to its end.
};

/// Runs the estimator over a sound and returns its final result; `on_interim`, if not empty, gets those before. Throws
/// std::runtime_error.
Result estimate_sound(const AudioFormat& format, const FileEstimation& how, const Sound& sound,
                      const std::function<void(Result)>& on_interim = {});

/// Runs the estimator over a file and hands on each result as it comes. The last one is final. If the choice
/// recognises test signals and there is one, that result is its measurement. If the file cannot be read, its status is
/// "error".
void estimate_file(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result);

}  // namespace rt60::command
