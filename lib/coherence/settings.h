#pragma once

#include <cstddef>
#include <cstdint>

/// Vesa and Härmä's method. A transient reaches two ears as one coherent sound and dies away as a diffuse one, so
/// coherence tells which events are transients and where their free decay starts.
namespace rt60::coherence {

inline constexpr int rate = 8000;  ///< Hz. The lowest input rate, so that every rate gives one result.
inline constexpr std::size_t frame_size = 32;
inline constexpr double frame_seconds = static_cast<double>(frame_size) / rate;

/// The decay times that an event may have, in seconds.
inline constexpr double shortest_rt60 = 0.08;
inline constexpr double longest_rt60 = 12;

/// Where the line through an event's decay curve ends.
enum class Limits : std::uint8_t {
  fixed,     ///< 20 dB below its start.
  variable,  ///< Where the curve has been straightest.
};

/// How the events' decay times become one.
enum class Statistic : std::uint8_t { mean, median, peak };

struct Settings {
  Limits limits = Limits::variable;
  Statistic statistic = Statistic::median;
  double onset_threshold = 10;   ///< dB over the noise floor at which an event starts.
  double min_correlation = 0.9;  ///< Of the envelope in dB with a falling line.
  double min_coherence = 0.7;    ///< At its peak.
  double min_centroid = 500;     ///< Hz.
  double max_centroid = 3000;    ///< Hz.
  int min_events = 3;            ///< Accepted, before there is an estimate.
};

}  // namespace rt60::coherence
