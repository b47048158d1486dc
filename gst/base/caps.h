#pragma once

// Caps are audio/x-raw, interleaved. Beyond the usual fields:
//   band-centres         array of double, Hz. The channels are bands: channel = source * bands + band.
//   filterbank           string. Which bank made the bands, so that rt60merge can undo the split.
//   source-channel-mask  bitmask. The channel-mask of the audio before it was split, if it had one.
//   envelope             "linear" or "db". The samples are an envelope, not a waveform.

#include <gst/audio/audio.h>

#include "base/pointers.h"
#include "core/format.h"

namespace rt60::gst {

/// The sample formats of a pad.
enum class Samples : std::uint8_t {
  any,     ///< F32, F64, or integers of 16, 24 or 32 bits, all in the machine's byte order.
  floats,  ///< F32, for a pad that only ever has bands or envelopes.
};

/// What a pad accepts. A template cannot ask for the fields above, so each stage checks them itself and can say
/// what is missing.
CapsPtr template_caps(Samples samples = Samples::any);

/// Throws Error if the caps are not fixed, or their fields are malformed or past the limits.
Format format_of(const GstCaps* caps);

/// Throws Error if fixed caps name none.
GstAudioFormat sample_format_of(const GstCaps* caps);

/// Sets the sample format of fixed, writable caps for `source` to send: F32, which loses nothing, unless the peer
/// refuses it; then the format that they have; then the finest that the peer takes. Bands and envelopes stay F32.
void choose_sample_format(GstCaps* caps, GstPad* source);

/// `input` changed to hold `format`, at the same rate. Fields that we do not know are kept.
CapsPtr caps_with_format(const GstCaps* input, const Format& format);

}  // namespace rt60::gst
