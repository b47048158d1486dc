#pragma once

#include <string>
#include <string_view>

namespace rt60::command {

/// The Debian package that has a GStreamer element, or the decoder for some caps.
std::string package_for(std::string_view element_or_caps);

/// What to do about caps that have no decoder, as a phrase.
std::string remedy_for(std::string_view caps);

}  // namespace rt60::command
