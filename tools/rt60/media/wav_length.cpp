#include "media/wav_length.h"

#include <glib.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <optional>

namespace rt60::command {
namespace {

constexpr std::size_t chunk_header = 8;
constexpr std::size_t longest_header = 1 << 16;
constexpr std::uint64_t least_stand_in = 0x7FFF0000;
constexpr std::uint64_t longest_padding = 512;

/// Of the chunk that `bytes` start with.
std::uint64_t size_of(std::string_view bytes) {
  std::uint64_t size = 0;
  for (std::size_t at = chunk_header; at-- > 4;) {
    size = size << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return size;
}

struct Data {
  std::uint64_t start;
  std::uint64_t size;
};

std::optional<Data> find_data(std::string_view bytes) {
  const bool is_rf64 = bytes.starts_with("RF64") && bytes.size() >= 36;
  if (bytes.size() < 12 || !(bytes.starts_with("RIFF") || is_rf64) || bytes.substr(8, 4) != "WAVE") {
    return std::nullopt;
  }
  for (std::uint64_t at = 12; at + chunk_header <= bytes.size();) {
    const std::uint64_t size = size_of(bytes.substr(at));
    if (bytes.substr(at, 4) == "data") {
      // RF64 has the length in its first chunk, in two halves of 32 bits from byte 28.
      return Data{at + chunk_header, is_rf64 ? size_of(bytes.substr(24)) | size_of(bytes.substr(28)) << 32 : size};
    }
    at += chunk_header + size + size % 2;
  }
  return std::nullopt;
}

std::string read(std::ifstream& file, std::uint64_t from, std::size_t size) {
  std::string bytes(size, '\0');
  file.clear();
  file.seekg(static_cast<std::streamoff>(from)).read(bytes.data(), std::ssize(bytes));
  bytes.resize(file.gcount());
  return bytes;
}

}  // namespace

WavLength wav_file_length(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const std::uint64_t length = file.tellg();
  const std::string start = read(file, 0, longest_header);
  const std::optional<Data> data = find_data(start);
  const WavLength stated = data && data->size % 2 == 1 ? WavLength::odd : WavLength::fine;
  if (!data || (data->size > 0 && size_of(start) + chunk_header == length)) {
    return stated;
  }
  const std::uint64_t end = data->start + data->size + data->size % 2;
  const std::string next = read(file, end, chunk_header);
  if (next.size() < chunk_header || length - end <= longest_padding) {
    return stated;
  }
  const bool is_chunk = std::all_of(next.begin(), next.begin() + 4, [](char byte) { return g_ascii_isprint(byte); }) &&
                        size_of(next) <= length - end;
  return is_chunk || next.starts_with("ID3") ? stated : WavLength::too_short;
}

bool wav_stream_has_no_length(std::string_view start) {
  const std::optional<Data> data = find_data(start);
  return data && (data->size == 0 || data->size >= least_stand_in);
}

}  // namespace rt60::command
