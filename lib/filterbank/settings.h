#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace rt60::filterbank {

enum class Type : std::uint8_t {
  complementary,  ///< Constant-Q Butterworth bands, equalised so that they are aligned in time and add up to the input.
  octave,
  third_octave,
  warped_dct,
  warped_dft,
  butterworth,
  butterworth_linear,
  fir,
  gammatone,
};
inline constexpr std::array type_names{"complementary",      "octave",     "third-octave",
                                       "warped-dct",         "warped-dft", "butterworth",
                                       "butterworth-linear", "fir",        "gammatone"};

enum class Warp : std::uint8_t { bark, erb, none, custom };
inline constexpr std::array warp_names{"bark", "erb", "none", "custom"};

constexpr const char* name_of(Type type) { return type_names.at(static_cast<std::size_t>(type)); }
constexpr const char* name_of(Warp warp) { return warp_names.at(static_cast<std::size_t>(warp)); }

inline constexpr double lowest_frequency = 10;      ///< Hz.
inline constexpr double highest_frequency = 96000;  ///< Hz.
inline constexpr double max_warp = 0.95;

/// A 0 for `bands` or a frequency asks for the type's own choice.
struct Settings {
  Type type = Type::complementary;
  int bands = 0;             ///< Up to max_bands, counted before those above half the rate are left out.
  double min_frequency = 0;  ///< Hz, the lowest centre.
  double max_frequency = 0;  ///< Hz, the highest centre.
  Warp warp = Warp::bark;
  double warp_coefficient = 0;  ///< For Warp::custom, within ±max_warp; else 0.
  bool zero_phase = false;      ///< Filters forwards and backwards, for the plain recursive types.

  bool operator==(const Settings&) const = default;
};

[[nodiscard]] bool is_warped(Type type);
[[nodiscard]] bool has_inverse(Type type);

/// Throws Error if a value is out of range.
void validate(const Settings& settings);

/// What made a stream of bands.
struct Origin {
  Settings settings;
  int rate = 0;

  bool operator==(const Origin&) const = default;
};

/// The text of Format::filterbank, such as "version=1 type=octave rate=48000 bands=0 ...".
[[nodiscard]] std::string describe(const Origin& origin);
/// The reverse. Throws Error on any text that describe() would not write.
[[nodiscard]] Origin parse_origin(std::string_view text);

}  // namespace rt60::filterbank
