#include "terminal/screen.h"

#include <unistd.h>

#include <algorithm>

#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {

// An echoed key would move the cursor away from where the next drawing starts.
Screen::Screen() {
  if (termios modes{}; tcgetpgrp(STDOUT_FILENO) == getpgrp() && tcgetattr(STDOUT_FILENO, &modes) == 0) {
    saved_ = modes;
    modes.c_lflag &= ~static_cast<tcflag_t>(ECHO);
    tcsetattr(STDOUT_FILENO, TCSANOW, &modes);
  }
}

Screen::~Screen() {
  if (saved_) {
    tcsetattr(STDOUT_FILENO, TCSAFLUSH, &*saved_);
  }
}

void Screen::draw(const std::vector<std::string>& lines) {
  const TerminalSize size = terminal_size(STDOUT_FILENO);
  std::string text = height_ > 0 ? "\r\033[" + std::to_string(height_) + "A" : "\r";
  height_ = std::min<std::size_t>(lines.size(), size.rows - 1);
  for (std::size_t row = 0; row < height_; ++row) {
    text += cut_to(lines[row], size.columns - 1) + "\033[K\n";
  }
  print(text + "\033[J");
}

}  // namespace rt60::command
