#pragma once

#include <memory>
#include <string>

#include "media/writer.h"

namespace rt60::command {

/// The type that `path` asks for by its ending; WAV for "-". Null if there is none.
const FileType* find_file_type(const std::string& path);
/// For the help text.
std::string known_endings();

/// Throws std::runtime_error if the type cannot hold the channels, or so many frames.
void check_fit(const Encoding& encoding, std::uint64_t frames);

/// `file` is empty, and only for WAV may it be a pipe. Both arguments must outlive the writer.
std::unique_ptr<Writer> open_writer(const Encoding& encoding, const Descriptor& file);

}  // namespace rt60::command
