#pragma once

#include <termios.h>

#include <optional>
#include <string>
#include <vector>

namespace rt60::command {

/// Lines on the terminal at standard output, each set drawn over the one before. The last set stays.
class Screen {
 public:
  Screen();
  ~Screen();
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;

  /// The lines hold printable text. What does not fit the terminal is cut off.
  void draw(const std::vector<std::string>& lines);

 private:
  std::optional<termios> saved_;
  std::size_t height_ = 0;
};

}  // namespace rt60::command
