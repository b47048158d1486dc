#include "media/ffmpeg.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <span>

#include "media/own_files.h"

namespace rt60::command {
namespace {

/// Whether the loader has patched the library's code, whose pages then differ from its file.
bool has_text_relocations(const link_map& library) {
  for (const ElfW(Dyn)* entry = library.l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == DT_TEXTREL || (entry->d_tag == DT_FLAGS && (entry->d_un.d_val & DF_TEXTREL) != 0)) {
      return true;
    }
  }
  return false;
}

/// Gives back the read-only pages of `module` and the libraries that came with it. They are read again if needed.
int release_pages(dl_phdr_info* loaded, std::size_t /*size*/, void* module) {
  const auto* library = static_cast<const link_map*>(module);
  while (library != nullptr && library->l_addr != loaded->dlpi_addr) {
    library = library->l_next;
  }
  if (library == nullptr || has_text_relocations(*library)) {
    return 0;
  }
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  for (const ElfW(Phdr) & segment : std::span(loaded->dlpi_phdr, loaded->dlpi_phnum)) {
    const std::size_t start = loaded->dlpi_addr + segment.p_vaddr;
    const std::size_t first = (start + page - 1) / page * page;
    const std::size_t end = (start + segment.p_filesz) / page * page;
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) == 0 && first < end) {
      madvise(reinterpret_cast<void*>(first), end - first, MADV_DONTNEED);
    }
  }
  return 0;
}

const Ffmpeg* load() {
  const std::string path = find_own_file(RT60_BUILT_FFMPEG, RT60_INSTALLED_FFMPEG);
  void* module = path.empty() ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = module != nullptr ? dlsym(module, "rt60_ffmpeg") : nullptr;
  if (entry == nullptr) {
    throw std::runtime_error(std::string("This kind of file needs FFmpeg's libraries, and they cannot be loaded: ") +
                             (path.empty() ? "rt60-ffmpeg.so is missing; install rt60 again" : dlerror()));
  }
  // FFmpeg brings some hundred libraries, nearly all for pictures and networks. Loading leaves 20 MB of them resident.
  if (link_map* first = nullptr; dlinfo(module, RTLD_DI_LINKMAP, static_cast<void*>(&first)) == 0) {
    dl_iterate_phdr(release_pages, first);
  }
  return reinterpret_cast<const Ffmpeg* (*)()>(entry)();
}

}  // namespace

const Ffmpeg& ffmpeg() {
  static const Ffmpeg* const loaded = load();
  return *loaded;
}

}  // namespace rt60::command
