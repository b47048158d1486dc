// What the command reads itself: a list of names, and the chunks of a WAV file.

#include <stdexcept>

#include "fuzz/input.h"
#include "media/list_file.h"
#include "media/wav_header.h"

using namespace rt60::command;
using namespace rt60::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  const std::string bytes(reinterpret_cast<const char*>(data), size);
  for (const char* start : {"", "RIFFsizeWAVE", "RF64sizeWAVE"}) {
    const std::string file = start + bytes;
    const auto read = [&](std::uint64_t at, std::size_t count) {
      return at < file.size() ? file.substr(at, count) : "";
    };
    parse_wav_header(read, std::nullopt);
    for (const WavHeader::Chunk& chunk : parse_wav_header(read, file.size()).value_or(WavHeader{}).others) {
      require(chunk.start + chunk.size <= file.size(), "a chunk lies inside its file");
    }
  }
  for (const std::string& name : parse_list(bytes)) {
    require(!name.empty() && name.find('\0') == std::string::npos, "a name can be opened");
  }
  return 0;
} catch (const std::runtime_error&) {
  return 0;
}
