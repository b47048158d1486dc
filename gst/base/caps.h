#pragma once

// Caps are audio/x-raw, interleaved F32. Beyond the usual fields:
//   band-centres         array of double, Hz. The channels are bands: channel = source * bands + band.
//   filterbank           string. Which bank made the bands, so that rt60merge can undo the split.
//   source-channel-mask  bitmask. The channel-mask of the audio before it was split, if it had one.
//   envelope             "linear" or "db". The samples are an envelope, not a waveform.

#include "base/pointers.h"
#include "core/format.h"

namespace rt60::gst {

/// What every pad accepts. A template cannot ask for the fields above, so each stage checks them itself and can say
/// what is missing.
CapsPtr template_caps();

/// Throws Error if the caps are not fixed, or their fields are malformed or past the limits.
Format format_of(const GstCaps* caps);

/// `input` changed to hold `format`, at the same rate. Fields that we do not know are kept.
CapsPtr caps_with_format(const GstCaps* input, const Format& format);

}  // namespace rt60::gst
