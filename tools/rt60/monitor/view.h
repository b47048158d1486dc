#pragma once

// What rt60 monitor shows.

#include <memory>
#include <string>

#include "media/capture.h"
#include "monitor/input_meter.h"
#include "results/method_choice.h"
#include "results/result.h"

namespace rt60::command {

struct MonitorState {
  Result result;
  std::string device;
  std::string label;  ///< Empty for none.
  InputLevel input = {};
  std::string loss = {};  ///< Why the input is lost, while it is.
};

class MonitorView {
 public:
  virtual ~MonitorView() = default;

  /// Once an interval, and at the end.
  virtual void report(const MonitorState& state) = 0;
  /// Ten times a second.
  virtual void refresh(const MonitorState& /*state*/) {}
  /// When the input goes or comes back.
  virtual void announce(const std::string& news) = 0;
};

/// A display if `format` is "table" and standard output is a terminal; otherwise a line an interval.
std::unique_ptr<MonitorView> make_view(const std::string& format, const Input& input, const MethodChoice& choice);

}  // namespace rt60::command
