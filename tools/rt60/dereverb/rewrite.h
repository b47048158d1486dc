#pragma once

#include "dereverb/processing.h"

namespace rt60::command {

/// Writes the drier copy of one recording, and says on standard error what of it was not kept. "-" is standard input or
/// output. A file is read back before it gets its name. Throws std::runtime_error, and then leaves none.
void rewrite(const DereverbRequest& request, const std::string& input, const std::string& output,
             const OnProgress& on_progress);

}  // namespace rt60::command
