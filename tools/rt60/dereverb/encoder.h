#pragma once

#include <string>
#include <vector>

#include "media/pipeline.h"

namespace rt60::command {

/// A kind of audio file that can be written.
struct FileType {
  std::vector<std::string> endings;  ///< Lower case, with the dot.
  const char* name;
  std::vector<const char*> elements;
  std::vector<const char*> sample_formats;  ///< From the fewest bits up. Empty if the encoder is lossy.
  int max_channels;
  bool at_most_4_gb = false;         ///< Its header counts bytes in 32 bits.
  const char* media_type = nullptr;  ///< Chooses among what the last element can write.
};

/// The type that `path` asks for by its ending; WAV for "-". Throws UsageError if there is none.
const FileType& file_type_of(const std::string& path);
/// For the help text.
std::string known_endings();

/// Appends what encodes the pipeline's audio and writes it to `path`, or to standard output if that is empty. A
/// lossless type gets the decoded track's rate, channels and bit depth, or the nearest depth that it has. The pipeline
/// fails if the type cannot hold the channels, or the rate is past our limits.
void append_encoder(Pipeline& pipeline, const FileType& type, const std::string& path);

}  // namespace rt60::command
