#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>
#include <vector>

#include "core/estimate.h"

namespace rt60::command {

/// Whether a method works on a test signal.
inline bool measures(std::string_view method) { return method == "schroeder" || method == "sweep"; }

/// One line of output: an estimator's message, or the reason why there is none.
struct Result {
  std::string file;  ///< As typed. Empty for a live input.
  std::string method;
  std::string status;
  std::string error = {};  ///< Set when the status is "error".
  double seconds = 0;      ///< Of audio so far.
  bool final = true;
  std::vector<double> band_centres = {};
  Fields fields = {};  ///< The message's other fields, but for its times and the copies of the octaves.

  /// no_value if there is none.
  [[nodiscard]] double number(const std::string& name) const;
  /// Empty if there is none.
  [[nodiscard]] std::vector<double> array(const std::string& name) const;
  [[nodiscard]] bool flag(const std::string& name) const;
  /// Empty if there is none.
  [[nodiscard]] std::string text(const std::string& name) const;
  /// It comes from a test signal, and is no blind estimate.
  [[nodiscard]] bool is_measured() const { return measures(method); }
  /// `room-heard` is there, and false.
  [[nodiscard]] bool misses_room() const;
  /// A band's `band-NAME`, or no_value.
  [[nodiscard]] double in_band(const std::string& name, std::size_t band) const;
  /// The same of the band around `centre` Hz, nominal or exact.
  [[nodiscard]] double at_centre(const std::string& name, double centre) const;
  /// The same of one of octave_centres, if the bands are octaves.
  [[nodiscard]] double in_octave(std::size_t octave, const std::string& name = "rt60") const;
  /// Each band's centre in Hz: the nominal one (such as "31.5") for standard bands, else rounded.
  [[nodiscard]] std::vector<std::string> band_names() const;
};

/// `before` is how many seconds of audio earlier messages covered.
Result result_of(const GstStructure* message, std::string file, double before);

/// What it means when a result misses_room(), as a phrase.
inline constexpr const char* room_not_heard = "the microphone is too close to hear the room, or the room is dead";

/// The test signal of a measured result, as a noun phrase.
std::string signal_of(const Result& result);

/// What a status other than `ok` means, as a phrase in plain words.
std::string explain_status(const std::string& status);
/// The sound that would end that status, as a noun phrase.
std::string awaited_by(const std::string& status, const std::string& method);

}  // namespace rt60::command
