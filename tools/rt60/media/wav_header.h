#pragma once

// What libsndfile does not tell of a WAV file: its other chunks, its channel mask as written, and whether the length in
// its header can be believed. A recorder that crashed has not brought that length up to date, a program that writes to
// a pipe cannot, and past 4 GB it does not fit.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rt60::command {

inline constexpr int wav_integers = 1;  ///< Values of WavHeader::encoding.
inline constexpr int wav_floats = 3;
inline constexpr int wav_a_law = 6;
inline constexpr int wav_mu_law = 7;
inline constexpr int wav_mp3 = 0x55;
inline constexpr int wav_extensible = 0xFFFE;
/// A length from this up may stand for one that was not known.
inline constexpr std::uint64_t wav_stand_in = 0x7FFF0000;
/// What follows the encoding in the identifier of an ambisonic format.
inline constexpr std::string_view b_format_guid{"\0\0\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\0\0\0", 14};

struct WavHeader {
  struct Chunk {
    std::string name;
    std::uint64_t start;  ///< Of its contents.
    std::uint64_t size;
  };

  int encoding = 0;
  int channels = 0;
  std::uint32_t rate = 0;
  int frame_bytes = 0;
  std::uint32_t speakers = 0;
  bool b_format = false;
  std::uint64_t audio_start = 0;
  bool runs_on = false;       ///< The audio goes on to the end, whatever length is stated.
  bool is_cut_short = false;  ///< The file ends before the stated length.
  bool has_sequel = false;    ///< Another WAV file was joined to its end.
  std::vector<Chunk> others;  ///< Beside the format and the audio. Of a pipe, only those before the audio.
};

/// Gives up to `size` bytes from `offset`.
using ReadBytes = std::function<std::string(std::uint64_t offset, std::size_t size)>;

/// None unless the bytes are WAV, RF64 or BW64. A pipe has no `length`.
std::optional<WavHeader> parse_wav_header(const ReadBytes& read, std::optional<std::uint64_t> length);

}  // namespace rt60::command
