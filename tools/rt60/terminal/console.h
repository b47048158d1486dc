#pragma once

// Standard output and standard error. Any thread may use them.

#include <string>
#include <string_view>

namespace rt60::command {

/// Writes to standard output at once. A closed pipe ends the process quietly, by SIGPIPE. Throws on any other failure.
void print(std::string_view text);

/// Writes "rt60: `message`" as one line to standard error.
void complain(std::string_view message);

bool output_is_terminal();
bool errors_are_on_terminal();

struct TerminalSize {
  int columns = 80;
  int rows = 24;
};
/// Of the terminal at a file descriptor; the defaults if it does not say.
TerminalSize terminal_size(int descriptor);

/// A bar on standard error, only if that is a terminal. print() and complain() step around it.
class ProgressBar {
 public:
  ProgressBar() = default;
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `fraction` is from 0 to 1.
  void show(double fraction, const std::string& label);

 private:
  bool enabled_ = errors_are_on_terminal();
};

}  // namespace rt60::command
