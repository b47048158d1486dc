#pragma once

#include <vector>

#include "filterbank/settings.h"

namespace rt60::filterbank {

/// Where a band lies, in Hz. One whose `low` is 0 is a low-pass; one whose `high` is half the rate is a high-pass.
struct Band {
  double low = 0;
  double centre = 0;  ///< For octaves and thirds, the nominal one: 125, not 125.89.
  double high = 0;
  int index = 0;  ///< In a warped bank, which of the transform's outputs this is.
};

/// The bands, rising, without those above half the rate. Throws Error if the settings are wrong or leave none.
[[nodiscard]] std::vector<Band> layout(const Settings& settings, int rate);

/// The allpass coefficient of a warped bank.
[[nodiscard]] double warp_coefficient(const Settings& settings, int rate);
/// How many distinct outputs a warped bank's transform has, before the range picks among them.
[[nodiscard]] int transform_size(const Settings& settings);

}  // namespace rt60::filterbank
