#pragma once

#include <memory>
#include <vector>

#include "core/format.h"
#include "core/processor.h"
#include "filterbank/settings.h"

namespace rt60::filterbank {

/// The format of the bands that `audio` is split into. Throws Error if it is not plain audio, or the settings are wrong
/// or give too many channels.
[[nodiscard]] Format split_format(const Format& audio, const Settings& settings);
/// From audio to bands. Throws as split_format(), and if the look-ahead would take more than 256 MB.
[[nodiscard]] std::unique_ptr<Processor> make_splitter(const Format& audio, const Settings& settings);

/// The format of the audio that `bands` merge into. Throws Error if they do not come from a bank with an inverse.
[[nodiscard]] Format merged_format(const Format& bands);
/// From bands to audio, in time with the splitter's input once each one's latency is dropped. Throws as
/// merged_format().
[[nodiscard]] std::unique_ptr<Processor> make_merger(const Format& bands);

/// How one band's filter smears an impulse, in seconds after it, with the bank's latency dropped.
struct Smear {
  double start = 0;  ///< -20 dB of the energy has come. Negative if the filter rings in advance.
  double delay = 0;  ///< Half of the energy has come.
  double end = 0;    ///< All but -30 dB has come.
};
/// One for each band. Throws Error if the format does not say which bank made it.
[[nodiscard]] std::vector<Smear> smear_of(const Format& bands);

}  // namespace rt60::filterbank
