#pragma once

#include "cepstrum/decay_envelopes.h"
#include "cepstrum/settings.h"
#include "core/estimate.h"
#include "decay/integral.h"

namespace rt60::status {
/// The sound repeats itself exactly, as sequenced music does, and that hides the room.
inline constexpr Status repetitive{"repetitive"};
/// The octaves, or the early and the late decay, disagree, so not all of it is the room's.
inline constexpr Status inconsistent{"inconsistent"};
}  // namespace rt60::status

namespace rt60::cepstrum {

/// The decay times of a rebuilt response, before any mapping, and whether they are the room's.
struct DecayTimes {
  Status status = status::too_short;
  double rt60 = no_value;        ///< Seconds.
  double edt = no_value;         ///< Seconds. None where noise or the direct sound leaves too weak a tail.
  double lifter_end = no_value;  ///< Seconds.
  double range = no_value;       ///< dB from the start of the decay down to what averaging has left of the source.
  double repeats = no_value;     ///< dB.
};

/// `integral` is scratch space for `steps` entries. Does not allocate.
DecayTimes fit_decay_times(const DecayEnvelopes& envelopes, const Settings& settings, decay::Integral& integral);

}  // namespace rt60::cepstrum
