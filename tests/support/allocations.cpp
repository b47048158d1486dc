#include "support/allocations.h"

#include <atomic>
#include <cerrno>
#include <cstdlib>

namespace {

std::atomic<long> count = 0;

}  // namespace

long rt60::test::allocations() { return count; }

// The sanitizers bring an allocator of their own.
#ifdef RT60_SANITIZED
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, std::size_t),
                                                         void (*)(const volatile void*));
[[maybe_unused]] const int hooked = __sanitizer_install_malloc_and_free_hooks(
    [](const volatile void*, std::size_t) { ++count; }, [](const volatile void*) {});
#else
extern "C" void* __libc_malloc(std::size_t size);
extern "C" void* malloc(std::size_t size) {
  ++count;
  return __libc_malloc(size);
}
extern "C" void* __libc_calloc(std::size_t nmemb, std::size_t size);
extern "C" void* calloc(std::size_t nmemb, std::size_t size) {
  ++count;
  return __libc_calloc(nmemb, size);
}
extern "C" void* __libc_realloc(void* ptr, std::size_t size);
extern "C" void* realloc(void* ptr, std::size_t size) {
  ++count;
  return __libc_realloc(ptr, size);
}
extern "C" void* __libc_memalign(std::size_t alignment, std::size_t size);
extern "C" void* memalign(std::size_t alignment, std::size_t size) {
  ++count;
  return __libc_memalign(alignment, size);
}
extern "C" void* aligned_alloc(std::size_t alignment, std::size_t size) { return memalign(alignment, size); }
extern "C" int posix_memalign(void** memptr, std::size_t alignment, std::size_t size) {
  *memptr = memalign(alignment, size);
  return *memptr != nullptr ? 0 : ENOMEM;
}
#endif
