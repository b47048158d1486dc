#pragma once

// Blind estimation by maximum likelihood: in a free decay, sound is noise under a falling exponential.

#include <cstdint>
#include <memory>

#include "core/estimator.h"

namespace rt60::ml {

enum class Mode : std::uint8_t {
  preselect,  ///< Löllmann and Vary: fits only chosen decays, by band, with a noise term.
  online,     ///< Ratnam: the likeliest of `bins` decay rates, for every frame.
  block,      ///< Ratnam: the exact maximum, for every frame.
};

struct Settings {
  Mode mode = Mode::preselect;
  int bins = 40;        ///< Of Ratnam's histogram, 5 to 400.
  double frame = 0.15;  ///< Seconds that each of Ratnam's fits spans, 0.02 to 2.
};

/// Takes audio or bands. Throws Error on an envelope, or on settings out of range.
std::unique_ptr<Estimator> make_estimator(const Setup& setup, const Settings& settings = {});

}  // namespace rt60::ml
