#pragma once

#include <cstddef>
#include <string_view>

#include "coherence/band_decay.h"
#include "coherence/segmenter.h"
#include "coherence/settings.h"
#include "coherence/spectra.h"
#include "core/estimate.h"

namespace rt60::coherence {

/// Why an event counts or does not.
namespace reason {
inline constexpr std::string_view ok = "ok";
inline constexpr std::string_view not_transient = "not-transient";  ///< Coherence has no peak at its start.
inline constexpr std::string_view not_diffuse = "not-diffuse";      ///< Coherence never falls.
inline constexpr std::string_view not_linear = "not-linear";        ///< The envelope is not a falling line.
inline constexpr std::string_view centroid = "centroid";            ///< Too low or too high a sound.
inline constexpr std::string_view too_shallow = "too-shallow";      ///< Noise or the next sound cuts the decay short.
inline constexpr std::string_view out_of_range = "out-of-range";    ///< Not a decay time that rooms have.
}  // namespace reason

/// What became of one event. A figure that could not be measured is no_value.
struct EventFigures {
  double time = 0;  ///< Seconds, as the next.
  double duration = 0;
  std::string_view reason = reason::ok;
  double rt60 = no_value;  ///< Seconds, the mean of the 500 Hz and 1 kHz octaves, or the latter alone.
  double correlation = no_value;
  double coherence = no_value;
  double centroid = no_value;  ///< Hz.
};

/// Tests segments and measures their decay. Only the constructor allocates.
class EventAnalyser {
 public:
  explicit EventAnalyser(const Settings& settings) : settings_(settings) {}

  [[nodiscard]] EventFigures examine(const Segment& segment);

 private:
  /// The first frame of diffuse sound after `peak`, or the number of frames. Sets the finding's coherence.
  std::size_t find_diffuse(const Segment& segment, std::size_t peak, EventFigures& figures);
  [[nodiscard]] std::string_view reason_for(const EventFigures& figures, bool turns_diffuse) const;

  Settings settings_;
  ShortTimeCoherence coherence_;
  Centroid centroid_;
  BandDecay decay_;
};

}  // namespace rt60::coherence
