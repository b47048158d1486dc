#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/format.h"

namespace rt60::command {

/// How a file stores a sample, from the fewest bits up. For a codec, what its decoder gives.
enum class Depth : std::uint8_t { int8, int16, int24, int32, float32, float64 };

struct AudioFormat {
  int rate = 0;  ///< Hz.
  int channels = 0;
  Depth depth = Depth::float32;
  std::uint32_t speakers = 0;  ///< As a WAV file's channel mask. Only a label: it may name fewer channels, or none.
  bool b_format = false;       ///< Ambisonic.
};

/// By the number of channels: what FLAC takes them for where no comment says otherwise (RFC 9639).
inline constexpr std::array<std::uint32_t, 9> usual_speakers{0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60F, 0x70F, 0x63F};

/// Takes interleaved whole frames.
using OnAudio = std::function<void(std::span<const float>)>;

/// Ties a frame of a track, and those after it, to the clock that the file's other tracks go by.
struct SyncPoint {
  std::uint64_t frame;
  double seconds;
};

/// What is known of an audio track. The second half is complete only once the track has been read.
struct Track {
  AudioFormat format;
  int number = 1;          ///< Among the file's audio tracks, from 1.
  int count = 1;           ///< Of those.
  std::string codec = {};  ///< FFmpeg's name for it. Empty for what other libraries read.
  bool has_picture = false;
  double picture_start = 0;                         ///< Seconds, on the clock of `sync`.
  std::optional<std::uint64_t> stated_frames = {};  ///< Only if the header is exact about it.

  int bit_rate = 0;  ///< Bits a second, of a perceptual codec; else 0.
  std::vector<SyncPoint> sync = {};
  std::string flaw = {};    ///< A phrase on what is wrong with the file, if anything.
  bool is_altered = false;  ///< The flaw made what was read differ from what the file holds.
};

/// Gives a track's samples as interleaved floats, in the file's order of channels and with no regard to timestamps.
/// Failures are thrown as std::runtime_error, with a sentence for the user.
class Reader {
 public:
  Reader() = default;
  virtual ~Reader() = default;
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  /// The next whole frames, valid until the next call. Empty at the end.
  virtual std::span<const float> read() = 0;

  [[nodiscard]] const Track& track() const { return track_; }

 protected:
  Track track_;
};

inline constexpr const char* undecodable =
    "No audio can be decoded; the file may be of another kind, damaged or cut short";
inline constexpr const char* holds_no_audio = "The file holds no audio";

inline void check_channels(int channels) {
  if (channels > max_sources) {
    throw std::runtime_error("The recording has " + std::to_string(channels) + " channels; at most " +
                             std::to_string(max_sources) + " are supported");
  }
}

/// "3.0 s"
inline std::string seconds_text(double seconds) {
  const auto tenths = static_cast<std::uint64_t>(10 * seconds);
  return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " s";
}

}  // namespace rt60::command
