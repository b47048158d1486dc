#include "media/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>

namespace rt60::command {
namespace {

std::atomic<const char*> unfinished = nullptr;

void remove_and_die(int signal) {
  if (const char* path = unfinished) {
    unlink(path);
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

}  // namespace

OutputFile::OutputFile(std::string path, const std::string& input, bool force)
    : path_(std::move(path)), temporary_(std::filesystem::path(path_).parent_path() / ".rt60-XXXXXX"), force_(force) {
  check_target(path_, input, force_);
  descriptor_ = g_mkstemp_full(temporary_.data(), O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    fail(path_);
  }
  unfinished = temporary_.c_str();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    if (std::signal(signal, remove_and_die) == SIG_IGN) {
      std::signal(signal, SIG_IGN);  // As nohup asked.
    }
  }
}

OutputFile::~OutputFile() {
  if (unfinished.exchange(nullptr) != nullptr) {
    unlink(temporary_.c_str());
  }
  close(descriptor_);
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0) {
      fail(path_);
    }
    bytes.remove_prefix(written);
  }
}

void OutputFile::commit() {
  if (fsync(descriptor_) != 0) {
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
  unfinished = nullptr;
}

}  // namespace rt60::command
