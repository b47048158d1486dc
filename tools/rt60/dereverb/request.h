#pragma once

#include <optional>
#include <set>
#include <string>

#include "media/assignments.h"
#include "media/recording.h"

namespace rt60::command {

/// Which audio tracks are processed.
struct Tracks {
  std::set<int> named;  ///< From 1.
  bool all = false;

  /// The numbers, of a file with so many; 0 stands for the first that has sound.
  [[nodiscard]] std::set<int> of(int count) const {
    std::set<int> numbers = named;
    for (int number = 1; all && number <= count; ++number) {
      numbers.insert(number);
    }
    return numbers.empty() ? std::set{0} : numbers;
  }
  [[nodiscard]] int first() const { return *of(1).begin(); }
};

/// What is to be done to each recording.
struct DereverbRequest {
  std::string method = "auto";
  double amount = 1;
  double denoise = 0;
  double rt60 = 0;
  std::string link_channels = "auto";
  Assignments properties;
  bool best = false;
  bool one_pass = false;
  bool residual = false;
  bool keeps_loudness = true;
  std::optional<double> lufs;  ///< To reach instead.
  double kilobits = 0;         ///< A second; 0 to follow the input.
  Tracks tracks;
  Excerpt part;
  bool force = false;

  /// Whether the element hears the whole file once before, so that its prediction filters are right from the start.
  /// The networks gain next to nothing by that.
  [[nodiscard]] bool rehearses() const { return best && method == "wpe"; }
};

}  // namespace rt60::command
