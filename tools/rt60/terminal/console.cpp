#include "terminal/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <mutex>
#include <system_error>

#include "terminal/text.h"

namespace rt60::command {
namespace {

std::mutex mutex;
bool bar_is_shown = false;

bool write_to(std::FILE* stream, std::string_view text) {
  return std::fwrite(text.data(), 1, text.size(), stream) == text.size() && std::fflush(stream) == 0;
}

void clear_bar() {
  if (bar_is_shown) {
    write_to(stderr, "\r\033[K");
    bar_is_shown = false;
  }
}

}  // namespace

void print(std::string_view text) {
  const std::scoped_lock lock(mutex);
  clear_bar();
  if (!write_to(stdout, text)) {
    throw std::system_error(errno, std::generic_category(), "cannot write the results");
  }
}

void complain(std::string_view message) {
  const std::scoped_lock lock(mutex);
  clear_bar();
  write_to(stderr, "rt60: " + printable(message) + "\n");
}

bool output_is_terminal() { return isatty(STDOUT_FILENO) != 0; }

bool errors_are_on_terminal() { return isatty(STDERR_FILENO) != 0; }

TerminalSize terminal_size(int descriptor) {
  winsize size{};
  const bool known = ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 && size.ws_row > 0;
  return known ? TerminalSize{size.ws_col, size.ws_row} : TerminalSize{};
}

ProgressBar::~ProgressBar() {
  const std::scoped_lock lock(mutex);
  clear_bar();
}

void ProgressBar::show(double fraction, const std::string& label) {
  if (!enabled_) {
    return;
  }
  fraction = std::clamp(fraction, 0.0, 1.0);
  const int room = terminal_size(STDERR_FILENO).columns - 1;
  const int width = std::clamp(room - 10, 0, 30);
  const int filled = static_cast<int>(fraction * width);
  std::string line = "[" + std::string(filled, '#') + std::string(width - filled, '.') + "]" +
                     pad_left(fixed(100 * fraction, 0), 4) + " %";
  // A line that wraps could not be drawn over.
  if (const std::string text = "  " + printable(label); std::ssize(line) + static_cast<int>(columns(text)) <= room) {
    line += text;
  }
  const std::scoped_lock lock(mutex);
  write_to(stderr, "\r" + line + "\033[K");
  bar_is_shown = true;
}

}  // namespace rt60::command
