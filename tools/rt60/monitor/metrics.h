#pragma once

#include <string>

#include "monitor/view.h"

namespace rt60::command {

/// Keeps the monitor's state in a file in Prometheus's text format, for node_exporter's textfile collector.
class MetricsFile {
 public:
  /// Throws std::runtime_error if `path` is something other than a file, or cannot be written.
  MetricsFile(std::string path, const MonitorState& state);

  /// Replaces the file atomically. A failure is told once on standard error, since a full disk may empty again.
  void update(const MonitorState& state);

 private:
  void write(const MonitorState& state) const;

  std::string path_;
  bool failing_ = false;
};

}  // namespace rt60::command
