// What the command reads itself: a list of names, and the start of a WAV stream.

#include <stdexcept>

#include "fuzz/input.h"
#include "media/list_file.h"
#include "media/wav_length.h"

using namespace rt60::command;
using namespace rt60::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const char* start : {"", "RIFFsizeWAVE", "RF64sizeWAVE"}) {
    require(!wav_stream_has_no_length(start + bytes) || bytes.find("data") != std::string::npos, "WAV needs data");
  }
  for (const std::string& name : parse_list(bytes)) {
    require(!name.empty() && name.find('\0') == std::string::npos, "a name can be opened");
  }
  return 0;
} catch (const std::runtime_error&) {
  return 0;
}
