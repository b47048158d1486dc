#include "media/wav_header.h"

#include <algorithm>

#include "media/bytes.h"

namespace rt60::command {
namespace {

constexpr std::size_t chunk_header = 8;
constexpr std::size_t longest_format = 40;
constexpr std::size_t most_chunks = 1000;
constexpr std::uint64_t longest_pipe_header = 1 << 24;
constexpr std::uint64_t longest_padding = 512;

bool is_chunk(std::string_view header, std::uint64_t room) {
  return header.size() == chunk_header && number_at(header, 4, 4) + chunk_header <= room &&
         std::ranges::all_of(header.substr(0, 4), [](char byte) { return byte >= ' ' && byte <= '~'; });
}

void take_format(WavHeader& header, std::string_view bytes) {
  header.encoding = static_cast<int>(number_at(bytes, 0, 2));
  header.channels = static_cast<int>(number_at(bytes, 2, 2));
  header.rate = number_at(bytes, 4, 4);
  header.frame_bytes = static_cast<int>(number_at(bytes, 12, 2));
  if (header.encoding == wav_extensible && bytes.size() == longest_format) {
    header.speakers = number_at(bytes, 20, 4);
    header.encoding = static_cast<int>(number_at(bytes, 24, 2));
    header.b_format = bytes.substr(26) == b_format_guid;
  }
}

/// Some writers leave out the byte that should follow a chunk of odd size.
std::uint64_t next_chunk(const ReadBytes& read, std::uint64_t start, std::uint64_t size, std::uint64_t length) {
  const std::uint64_t end = start + size;
  const auto is_at = [&](std::uint64_t at) { return at < length && is_chunk(read(at, chunk_header), length - at); };
  return size % 2 == 1 && (is_at(end + 1) || !is_at(end)) ? end + 1 : end;
}

/// Looks at what follows the stated length of a file's audio.
void check_end(WavHeader& header, const ReadBytes& read, std::uint64_t size, bool is_finished, std::uint64_t length) {
  if (size > length - header.audio_start) {
    header.runs_on = size >= wav_stand_in;
    header.is_cut_short = !header.runs_on;
    return;
  }
  std::uint64_t at = next_chunk(read, header.audio_start, size, length);
  const std::uint64_t end = at;
  while (at < length && header.others.size() < most_chunks) {
    const std::string next = read(at, chunk_header);
    if (next.starts_with("RIFF") && read(at + chunk_header, 4) == "WAVE") {
      header.has_sequel = true;
      return;
    }
    if (!is_chunk(next, length - at)) {
      header.runs_on =
          at == end && !next.starts_with("ID3") && (size == 0 || (!is_finished && length - at > longest_padding));
      return;
    }
    header.others.push_back({next.substr(0, 4), at + chunk_header, number_at(next, 4, 4)});
    at = next_chunk(read, at + chunk_header, header.others.back().size, length);
  }
}

}  // namespace

std::optional<WavHeader> parse_wav_header(const ReadBytes& read, std::optional<std::uint64_t> length) {
  const std::string start = read(0, 12);
  if (!(start.starts_with("RIFF") || start.starts_with("RF64") || start.starts_with("BW64")) || start.size() < 12 ||
      !start.ends_with("WAVE")) {
    return std::nullopt;
  }
  WavHeader header;
  std::uint64_t whole = number_at(start, 4, 4);
  std::optional<std::uint64_t> long_size;
  const std::uint64_t limit = length.value_or(longest_pipe_header);
  for (std::uint64_t at = start.size(); at + chunk_header <= limit && header.others.size() < most_chunks;) {
    const std::string chunk = read(at, chunk_header);
    if (chunk.size() < chunk_header) {
      break;
    }
    const std::uint64_t size = number_at(chunk, 4, 4);
    at += chunk_header;
    if (chunk.starts_with("data")) {
      const std::uint64_t audio_size = long_size.value_or(size);
      header.audio_start = at;
      if (length) {
        check_end(header, read, audio_size, whole + chunk_header == *length, *length);
      } else {
        header.runs_on = audio_size == 0 || audio_size >= wav_stand_in;
      }
      return header;
    }
    if (size > limit - at) {
      break;
    }
    // A pipe is read through, since it cannot leap.
    const std::string contents = read(at, length ? std::min<std::uint64_t>(size, longest_format) : size);
    if (chunk.starts_with("fmt ")) {
      take_format(header, std::string_view(contents).substr(0, longest_format));
    } else if (chunk.starts_with("ds64")) {
      whole = number_at(contents, 0, 8);
      long_size = number_at(contents, 8, 8);
    } else {
      header.others.push_back({chunk.substr(0, 4), at, size});
    }
    at = next_chunk(read, at, size, limit);
  }
  return std::nullopt;
}

}  // namespace rt60::command
