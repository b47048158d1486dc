#include "media/inputs.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>
#include <iterator>
#include <stdexcept>

#include "base/pointers.h"
#include "media/list_file.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

namespace fs = std::filesystem;

std::string read_bytes(const std::string& path) {
  if (path == "-") {
    return {std::istreambuf_iterator<char>(std::cin), {}};
  }
  gchar* data = nullptr;
  gsize size = 0;
  GError* error = nullptr;
  if (!g_file_get_contents(path.c_str(), &data, &size, &error)) {
    throw std::runtime_error(gst::Ptr<GError>(error)->message);
  }
  return {gst::Ptr<gchar>(data).get(), size};
}

bool is_recording(const fs::path& path) {
  constexpr std::array endings{".wav",  ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".aifc", ".caf",
                               ".au",   ".ogg",  ".oga", ".opus", ".mp3", ".m4a",  ".aac", ".wma",  ".wv",   ".amr",
                               ".webm", ".mka",  ".mkv", ".mp4",  ".mov", ".avi",  ".3gp", ".ac3"};
  return std::ranges::find(endings, ending_of(path.native())) != endings.end();
}

void collect(const fs::path& folder, std::vector<std::string>& found) {
  std::error_code error;
  std::vector<fs::directory_entry> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    entries.push_back(*entry);
  }
  if (error) {
    found.push_back(folder);
  }
  std::sort(entries.begin(), entries.end());
  for (const fs::directory_entry& entry : entries) {
    if (entry.path().filename().native().starts_with('.')) {
      continue;
    }
    if (!entry.is_directory(error)) {
      if (is_recording(entry.path())) {
        found.push_back(entry.path());
      }
    } else if (!entry.is_symlink(error)) {
      collect(entry.path(), found);
    }
  }
}

}  // namespace

std::vector<std::string> read_list(const std::string& path) {
  const std::string bytes = read_bytes(path);
  try {
    return parse_list(bytes);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(path + ": " + error.what());
  }
}

std::vector<std::string> expand_folders(const std::vector<std::string>& names) {
  std::vector<std::string> files;
  for (const std::string& name : names) {
    const std::size_t before = files.size();
    if (std::error_code ignored; name != "-" && fs::is_directory(name, ignored)) {
      collect(name, files);
    }
    if (files.size() == before) {
      files.push_back(name);
    }
  }
  return files;
}

}  // namespace rt60::command
