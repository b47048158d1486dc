#include "media/descriptor.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <stdexcept>
#include <system_error>

namespace rt60::command {
namespace {

ssize_t checked(ssize_t result) {
  if (result < 0) {
    throw std::runtime_error(std::generic_category().message(errno));
  }
  return result;
}

}  // namespace

Descriptor::Descriptor(int number) : number_(static_cast<int>(checked(number))) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    close(number_);
  }
}

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    bytes.remove_prefix(checked(TEMP_FAILURE_RETRY(::write(number_, bytes.data(), bytes.size()))));
  }
}

void Descriptor::write_at(std::uint64_t offset, std::string_view bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    done += checked(pwrite(number_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done)));
  }
}

void Descriptor::clear() const { checked(ftruncate(number_, 0)); }

void Descriptor::read_at(std::uint64_t offset, std::span<char> bytes) const {
  if (checked(pread(number_, bytes.data(), bytes.size(), static_cast<off_t>(offset))) != std::ssize(bytes)) {
    throw std::runtime_error("A temporary file has lost its end");
  }
}

Descriptor memory_file() { return Descriptor(memfd_create("rt60", MFD_CLOEXEC)); }

Descriptor unnamed_file(std::string folder) {
  if (folder.empty()) {
    const char* chosen = std::getenv("TMPDIR");
    folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  }
  int number = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (number < 0) {  // Not every file system has such files.
    std::string path = folder + "/.rt60-XXXXXX";
    number = mkostemp(path.data(), O_CLOEXEC);
    if (number < 0) {
      throw std::system_error(errno, std::generic_category(), "No temporary file can be made in " + folder);
    }
    unlink(path.c_str());
  }
  return Descriptor(number);
}

}  // namespace rt60::command
