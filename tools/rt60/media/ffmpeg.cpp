#include "media/ffmpeg.h"

#include <dlfcn.h>

#include "media/own_files.h"

namespace rt60::command {
namespace {

const Ffmpeg* load() {
  const std::string path = find_own_file(RT60_BUILT_FFMPEG, RT60_INSTALLED_FFMPEG);
  void* module = path.empty() ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = module != nullptr ? dlsym(module, "rt60_ffmpeg") : nullptr;
  if (entry == nullptr) {
    throw std::runtime_error(std::string("This kind of file needs FFmpeg's libraries, and they cannot be loaded: ") +
                             (path.empty() ? "rt60-ffmpeg.so is missing; install rt60 again" : dlerror()));
  }
  return reinterpret_cast<const Ffmpeg* (*)()>(entry)();
}

}  // namespace

const Ffmpeg& ffmpeg() {
  static const Ffmpeg* const loaded = load();
  return *loaded;
}

}  // namespace rt60::command
