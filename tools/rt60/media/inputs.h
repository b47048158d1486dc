#pragma once

#include <string>
#include <vector>

namespace rt60::command {

/// The names in a list file ("-" for standard input); see parse_list(). Throws std::runtime_error.
std::vector<std::string> read_list(const std::string& path);

/// `names` with each folder replaced by the recordings in and below it, known by their endings and sorted by name.
/// Hidden files and links to folders are passed over. A folder that holds none, or cannot be read, stays, and so gets
/// its error in turn.
std::vector<std::string> expand_folders(const std::vector<std::string>& names);

}  // namespace rt60::command
