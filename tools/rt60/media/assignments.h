#pragma once

#include <gst/gst.h>

#include <string>
#include <utility>
#include <vector>

#include "terminal/options.h"

namespace rt60::command {

/// The element properties that --set gives.
class Assignments {
 public:
  /// Adds --set.
  void add_option(Options& options, std::string help);

  /// NAME goes to the last of `elements` that has it, and ELEMENT.NAME to that element. Throws UsageError if none has
  /// it, or the value does not fit.
  void apply(const std::vector<GstElement*>& elements) const;

  std::vector<std::pair<std::string, std::string>> values;
};

}  // namespace rt60::command
