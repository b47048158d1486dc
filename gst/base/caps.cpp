#include "base/caps.h"

#include <gst/audio/audio.h>

#include <string_view>

#include "base/message.h"
#include "core/error.h"

namespace rt60::gst {
namespace {

void rename_field(GstStructure* structure, const char* from, const char* to) {
  if (const GValue* value = gst_structure_get_value(structure, from)) {
    gst_structure_set_value(structure, to, value);
    gst_structure_remove_field(structure, from);
  }
}

Envelope envelope_of(const GstStructure* structure) {
  if (!gst_structure_has_field(structure, "envelope")) {
    return Envelope::none;
  }
  const char* scale = gst_structure_get_string(structure, "envelope");
  if (g_strcmp0(scale, "linear") != 0 && g_strcmp0(scale, "db") != 0) {
    throw Error("The caps field 'envelope' must be 'linear' or 'db'.");
  }
  return std::string_view(scale) == "db" ? Envelope::db : Envelope::linear;
}

}  // namespace

CapsPtr template_caps() {
  return CapsPtr(gst_caps_new_simple("audio/x-raw", "format", G_TYPE_STRING, GST_AUDIO_NE(F32), "layout", G_TYPE_STRING,
                                     "interleaved", "rate", GST_TYPE_INT_RANGE, min_rate, max_rate, "channels",
                                     GST_TYPE_INT_RANGE, 1, max_channels, nullptr));
}

Format format_of(const GstCaps* caps) {
  const GstStructure* structure = gst_caps_is_fixed(caps) ? gst_caps_get_structure(caps, 0) : nullptr;
  Format format;
  if (structure == nullptr || !gst_structure_get_int(structure, "rate", &format.rate) ||
      !gst_structure_get_int(structure, "channels", &format.channels)) {
    throw Error("The caps must give one rate and one number of channels.");
  }
  if (const GValue* centres = gst_structure_get_value(structure, "band-centres")) {
    format.band_centres = doubles_of(centres).value_or(std::vector<double>{});
    if (format.band_centres.empty()) {
      throw Error("The caps field 'band-centres' must be an array of doubles, such as <500.0, 1000.0>.");
    }
  }
  if (const char* bank = gst_structure_get_string(structure, "filterbank")) {
    format.filterbank = bank;
  }
  format.envelope = envelope_of(structure);
  validate(format);
  return format;
}

CapsPtr caps_with_format(const GstCaps* input, const Format& format) {
  CapsPtr caps(gst_caps_copy(input));
  GstStructure* structure = gst_caps_get_structure(caps.get(), 0);
  const bool had_bands = gst_structure_has_field(structure, "band-centres") != FALSE;
  gst_structure_set(structure, "channels", G_TYPE_INT, format.channels, nullptr);
  gst_structure_remove_fields(structure, "band-centres", "envelope", "filterbank", nullptr);
  if (!format.filterbank.empty()) {
    gst_structure_set(structure, "filterbank", G_TYPE_STRING, format.filterbank.c_str(), nullptr);
  }

  if (format.has_bands()) {
    set_doubles(structure, "band-centres", format.band_centres);
    if (!had_bands) {
      rename_field(structure, "channel-mask", "source-channel-mask");
    }
  } else if (had_bands) {
    gst_structure_remove_field(structure, "channel-mask");
    rename_field(structure, "source-channel-mask", "channel-mask");
  }
  if (!gst_structure_has_field(structure, "channel-mask") && (format.has_bands() || format.channels > 2)) {
    gst_structure_set(structure, "channel-mask", GST_TYPE_BITMASK, guint64{0}, nullptr);
  }
  if (format.envelope != Envelope::none) {
    gst_structure_set(structure, "envelope", G_TYPE_STRING, format.envelope == Envelope::db ? "db" : "linear", nullptr);
  }
  return caps;
}

}  // namespace rt60::gst
