#pragma once

#include <functional>
#include <string>

#include "results/method_choice.h"
#include "results/result.h"

namespace rt60::command {

/// How to measure one file.
struct FileEstimation {
  MethodChoice choice;
  double every = 0;  ///< Seconds between results; 0 for the final one alone.
  /// Each may be empty. `on_end` gets the estimator after its final result.
  std::function<void(double fraction)> on_progress = {};
  std::function<void(GstElement* estimator)> on_end = {};
};

/// Runs the estimator over a file and hands on each result as it comes. The last one is final. If the file cannot be
/// read, its status is "error".
void estimate_file(const std::string& file, const FileEstimation& how, const std::function<void(Result)>& on_result);

}  // namespace rt60::command
