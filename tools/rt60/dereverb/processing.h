#pragma once

#include "dereverb/request.h"
#include "media/recording.h"

namespace rt60::command {

/// Gets the fraction done, and a few words on the present step.
using OnProgress = std::function<void(double, const char*)>;

/// Throws UsageError if --set is wrong.
void check_request(const DereverbRequest& request);

/// Plays a recording through rt60dereverb, after the passes that learn its room. `on_input` gets each block before the
/// element does. With `keeps_loudness`, the element does so itself. Returns a phrase for the user if little could be
/// done. Throws std::runtime_error if not as many frames came out as went in.
std::string process(const DereverbRequest& request, Recording& recording, bool keeps_loudness, const OnAudio& on_input,
                    const OnAudio& on_output, const OnProgress& on_progress);

}  // namespace rt60::command
