#pragma once

#include <functional>
#include <string>
#include <vector>

#include "results/file_estimator.h"

namespace rt60::command {

/// Measures `files`, up to `jobs` at once, with a progress bar. `on_result` is called in this thread, in the order of
/// the files, as soon as that order allows.
void measure_all(const std::vector<std::string>& files, const FileEstimation& how, int jobs,
                 const std::function<void(const Result&)>& on_result);

}  // namespace rt60::command
