#pragma once

// A surveyed room against a requirement: the verdict, and the absorption that would mend it.

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "report/standards.h"
#include "report/survey.h"

namespace rt60::command {

enum class Verdict : std::uint8_t { pass, fail, unknown };
inline constexpr std::array verdict_names{"pass", "fail", "unknown"};

/// Where an octave's whole interval lies.
enum class Finding : std::uint8_t { open, within, too_long, too_short, too_near, missing };
inline constexpr std::array finding_names{"not judged", "within", "too long", "too short", "too near", "no value"};

/// Absorption coefficients taken for an ordinary panel: 5 cm of mineral wool or foam, on the wall or ceiling.
inline constexpr Octaves panel_absorption{0.2, 0.6, 0.9, 0.95, 0.95, 0.95};

struct Assessment {
  Requirement requirement;
  /// One octave outside fails the room, whatever is not known of the others. It passes only if all are within.
  Verdict verdict = Verdict::unknown;
  std::array<Finding, octave_centres.size()> findings{};
  /// For a room that is too live, after Sabine: the m² of absorption that bring each octave to the target, and the m²
  /// of panels that give it. Otherwise no_value.
  Octaves absorption{};
  Octaves panels{};
  double panel_area = no_value;  ///< m² that mend each octave from 250 Hz up that is too long.

  Assessment(Requirement wanted, const Survey& survey);

  [[nodiscard]] bool has(Finding finding) const;
};

/// All that a report tells.
struct Report {
  std::string title;  ///< Printable.
  Survey survey;
  std::optional<Survey> before = {};
  std::optional<Assessment> assessment = {};
};

}  // namespace rt60::command
