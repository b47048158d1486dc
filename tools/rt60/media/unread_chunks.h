#pragma once

#include <string>
#include <vector>

#include "media/byte_source.h"

namespace rt60::command {

/// A phrase for each thing in an AIFF, CAF or Wave64 file that no reader passes on, so that its loss can be told. The
/// channel layout is among them only `with_layout`. `source` is a file, not a pipe.
std::vector<std::string> unread_chunks(ByteSource& source, bool with_layout);

}  // namespace rt60::command
