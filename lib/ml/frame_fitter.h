#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "dsp/histogram.h"

namespace rt60::ml {

/// Fits a decay to a frame of energies that slides on a step at a time.
class FrameFitter {
 public:
  struct Shape {
    double value_rate;  ///< Energies a second.
    std::size_t step;   ///< Energies a step.
    std::size_t steps;  ///< Steps a frame.
  };

  FrameFitter(const FrameFitter&) = delete;
  FrameFitter& operator=(const FrameFitter&) = delete;
  virtual ~FrameFitter() = default;

  /// Takes the newest step.
  virtual void advance(std::span<const float> step) = 0;
  /// Counts the reverberation time of the last Shape::steps steps, if it lies within the histogram.
  virtual void count_into(Histogram& histogram) = 0;

 protected:
  FrameFitter() = default;
};

/// Ratnam's online algorithm: the likeliest among the centres of the bins of `like`.
std::unique_ptr<FrameFitter> make_online_fitter(const FrameFitter::Shape& shape, const Histogram& like);
/// Ratnam's block algorithm: the exact maximum.
std::unique_ptr<FrameFitter> make_block_fitter(const FrameFitter::Shape& shape, const Histogram& like);

}  // namespace rt60::ml
