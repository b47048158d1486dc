#pragma once

#include <string>
#include <vector>

#include "media/assignments.h"
#include "media/pipeline.h"
#include "methods/methods.h"
#include "terminal/options.h"

namespace rt60::command {

/// The options that choose an estimator and set it up.
struct MethodChoice {
  std::string name = "auto";
  std::string bands = {};
  double window = 0;  ///< Seconds.
  Assignments properties = {};

  /// Adds --method, --bands, --window and --set.
  void add_options(Options& options);
  /// Throws UsageError if they do not fit together.
  void check() const;

  [[nodiscard]] const Method& method() const;
  /// Appends the elements, and returns the estimator, which reports every `interval` seconds; with 0, only at the end.
  GstElement* append_to(Pipeline& pipeline, double interval) const;
};

}  // namespace rt60::command
