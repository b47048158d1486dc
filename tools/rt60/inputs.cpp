#include "inputs.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>
#include <iterator>
#include <stdexcept>

#include "base/pointers.h"

namespace rt60::command {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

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

/// Null unless the bytes are UTF-16. Without a mark it shows in its line ends, or in zeros at every other place.
const char* utf16_order(std::string_view bytes) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    zeros[at % 2] += bytes[at] == '\0' ? 1 : 0;
  }
  if (bytes.starts_with("\xff\xfe") || (bytes.size() > 2 && 3 * zeros[1] > bytes.size())) {
    return "UTF-16LE";
  }
  return bytes.starts_with("\xfe\xff") || 3 * zeros[0] > bytes.size() ? "UTF-16BE" : nullptr;
}

std::string decoded(std::string bytes, const std::string& path) {
  if (const char* order = utf16_order(bytes)) {
    gsize size = 0;
    const gst::Ptr<gchar> text(g_convert(bytes.data(), std::ssize(bytes), "UTF-8", order, nullptr, &size, nullptr));
    if (!text) {
      throw std::runtime_error(path + " starts as UTF-16 but is not; save the list as UTF-8");
    }
    bytes.assign(text.get(), size);
  }
  constexpr auto mark = "\xef\xbb\xbf"sv;
  return bytes.starts_with(mark) ? bytes.substr(mark.size()) : bytes;
}

bool is_recording(const fs::path& path) {
  constexpr std::array endings{".wav",  ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".aifc", ".caf",
                               ".au",   ".ogg",  ".oga", ".opus", ".mp3", ".m4a",  ".aac", ".wma",  ".wv",   ".amr",
                               ".webm", ".mka",  ".mkv", ".mp4",  ".mov", ".avi",  ".3gp", ".ac3"};
  return std::ranges::find(endings, gst::take_string(g_ascii_strdown(path.extension().c_str(), -1))) != endings.end();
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
  const std::string text = decoded(read_bytes(path), path);
  const std::string_view separators = text.find('\0') != std::string::npos ? "\0"sv : "\r\n"sv;
  std::vector<std::string> names;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
    if (text.find_first_not_of(" \t", start) < end) {
      names.push_back(text.substr(start, end - start));
    }
    start = end + 1;
  }
  return names;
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
