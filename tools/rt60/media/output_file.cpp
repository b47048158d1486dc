#include "media/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "terminal/text.h"

namespace rt60::command {
namespace {

std::array<std::atomic<const char*>, 1024> unfinished{};  // As many as there can be jobs.

/// Puts `next` in the place of the first `last`. False if there is none.
bool replace_unfinished(const char* last, const char* next) {
  return std::ranges::any_of(unfinished, [&](std::atomic<const char*>& slot) {
    const char* expected = last;
    return slot.compare_exchange_strong(expected, next);
  });
}

void remove_and_die(int signal) {
  for (const char* path : unfinished) {
    if (path != nullptr) {
      unlink(path);
    }
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

[[noreturn]] void fail(const std::string& path) {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path);
}

[[noreturn]] void refuse_existing(const std::string& path) {
  throw std::runtime_error(path + " exists; use --force to replace it");
}

void check_target(const std::string& path, const std::string& input, bool force) {
  struct stat target {};
  if (stat(path.c_str(), &target) != 0) {
    return;
  }
  struct stat source {};
  if ((input == "-" ? fstat(STDIN_FILENO, &source) : stat(input.c_str(), &source)) == 0 &&
      source.st_dev == target.st_dev && source.st_ino == target.st_ino) {
    throw std::runtime_error(path + " is the input; give the output another name");
  }
  if (!S_ISREG(target.st_mode)) {
    throw std::runtime_error(path + " is not a regular file, so it is not replaced");
  }
  if (!force) {
    refuse_existing(path);
  }
}

/// Fills in `temporary`.
int create(std::string& temporary, const std::string& path, const std::string& input, bool force) {
  check_target(path, input, force);
  const int descriptor = g_mkstemp_full(temporary.data(), O_RDWR | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    fail(path);
  }
  return descriptor;
}

}  // namespace

// The ending stays, since some formats can be told by nothing else.
OutputFile::OutputFile(std::string path, const std::string& input, bool force)
    : path_(std::move(path)),
      temporary_(std::filesystem::path(path_).parent_path() / (".rt60-XXXXXX" + ending_of(path_))),
      force_(force),
      descriptor_(create(temporary_, path_, input, force)) {
  replace_unfinished(nullptr, temporary_.c_str());
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    if (std::signal(signal, remove_and_die) == SIG_IGN) {
      std::signal(signal, SIG_IGN);  // As nohup asked.
    }
  }
}

OutputFile::~OutputFile() {
  if (replace_unfinished(temporary_.c_str(), nullptr)) {
    unlink(temporary_.c_str());
  }
}

void OutputFile::write(std::string_view bytes) {
  try {
    descriptor_.write(bytes);
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot write " + path_ + ": " + error.what());
  }
}

void OutputFile::commit() {
  if (fsync(descriptor_.get()) != 0) {
    fail(path_);
  }
  // The name may have been taken meanwhile. Not every file system can check that as it renames.
  if (force_ || renameat2(AT_FDCWD, temporary_.c_str(), AT_FDCWD, path_.c_str(), RENAME_NOREPLACE) != 0) {
    if (!force_ && errno == EEXIST) {
      refuse_existing(path_);
    }
    if (std::rename(temporary_.c_str(), path_.c_str()) != 0) {
      fail(path_);
    }
  }
  replace_unfinished(temporary_.c_str(), nullptr);
}

}  // namespace rt60::command
