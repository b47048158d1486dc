#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "coherence/segmenter.h"
#include "coherence/settings.h"
#include "decay/curve.h"
#include "dsp/line_fit.h"

namespace rt60::coherence {

/// The decay of one band of a segment, less the noise. Only the constructor allocates.
class BandDecay {
 public:
  BandDecay();

  /// Finds the upper limit of integration: where, after frame `peak`, the band sinks into the noise.
  void assign(const Segment& segment, std::size_t band, std::size_t peak);

  /// The line through the envelope, in dB against seconds of the segment, from frame `first` to that limit.
  [[nodiscard]] std::optional<Line> envelope_line(std::size_t first) const;

  /// Seconds for a fall of 60 dB, by a line through Schroeder's curve from frame `diffuse` on. Empty if too little of
  /// the curve is clear of the noise.
  [[nodiscard]] std::optional<double> rt60(std::size_t diffuse, Limits limits) const;

 private:
  std::vector<float> energy_;
  decay::Integral integral_;
};

}  // namespace rt60::coherence
