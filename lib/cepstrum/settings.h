#pragma once

#include <cstddef>
#include <cstdint>

/// Adrian and Bitzer's method. A room adds the same cepstrum to every long block of sound while the source's own
/// changes from block to block, so the mean tends to the room's, from which a response can be rebuilt.
namespace rt60::cepstrum {

inline constexpr int rate = 8000;  ///< Hz. The lowest input rate, so that every rate gives one result.
inline constexpr std::size_t block_size = 1U << 16;  ///< The first power of two beyond 6 s.
inline constexpr std::size_t block_bins = block_size / 2 + 1;
inline constexpr std::size_t hop = std::size_t{2} * rate;

/// The longest response, in samples and seconds, and the steps in which its energy is followed.
inline constexpr std::size_t response_size = block_size / 4;
inline constexpr double longest_lifter = 2;
inline constexpr std::size_t step_size = 32;
inline constexpr std::size_t steps = response_size / step_size;
inline constexpr double step_seconds = static_cast<double>(step_size) / rate;

/// Which polynomials take the decay times of the rebuilt response to those of the room.
enum class Mapping : std::uint8_t { fitted, paper, none };

struct Settings {
  Mapping mapping = Mapping::fitted;
  double lifter_start = 0.015;  ///< Seconds, 0.005 to 0.05. Lower quefrencies hold the source's timbre.
  double lifter_end = 0.6;      ///< Seconds, 0.3 to longest_lifter.
  bool widen_lifter = true;     ///< Move the end out, up to longest_lifter, for a decay that outlasts it.
};

constexpr std::size_t samples_in(double seconds) { return static_cast<std::size_t>(seconds * rate); }

}  // namespace rt60::cepstrum
