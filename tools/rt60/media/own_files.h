#pragma once

#include <filesystem>
#include <string>

namespace rt60::command {

/// A file that was built or installed with this command, by its two paths from the command's folder. Found so, it needs
/// no search path and is of the same version. Empty if it is at neither.
inline std::string find_own_file(const char* built, const char* installed) {
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const char* relative : {built, installed}) {
    if (const auto file = (folder / relative).lexically_normal(); std::filesystem::exists(file, ignored)) {
      return file;
    }
  }
  return {};
}

}  // namespace rt60::command
