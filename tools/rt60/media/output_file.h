#pragma once

#include <string>
#include <string_view>

#include "media/descriptor.h"

namespace rt60::command {

/// A file that appears under its name whole or not at all. Write to temporary_path(), which lies beside it, then
/// commit(). Otherwise the temporary file is removed, on SIGINT, SIGTERM and SIGHUP too.
class OutputFile {
 public:
  /// Throws std::runtime_error if `path` is the file `input`, if it exists and `force` is not set, or if its folder
  /// cannot be written to.
  OutputFile(std::string path, const std::string& input, bool force);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  [[nodiscard]] const std::string& temporary_path() const { return temporary_; }
  [[nodiscard]] const Descriptor& descriptor() const { return descriptor_; }
  /// Both throw std::runtime_error if the data cannot be stored.
  void write(std::string_view bytes);
  void commit();

 private:
  std::string path_;
  std::string temporary_;
  bool force_;
  Descriptor descriptor_;
};

}  // namespace rt60::command
