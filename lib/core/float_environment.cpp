#include "core/float_environment.h"

#include <cstdint>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace rt60 {
namespace {

#if defined(__SSE2__)
void flush_denormals() { _mm_setcsr(_mm_getcsr() | 0x8040U); }  // FTZ and DAZ.
#elif defined(__aarch64__)
void flush_denormals() {
  std::uint64_t control = 0;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  asm volatile("msr fpcr, %0" : : "r"(control | 1U << 24));  // FZ.
}
#elif defined(__arm__) && defined(__ARM_FP)
void flush_denormals() {
  std::uint32_t control = 0;
  asm volatile("vmrs %0, fpscr" : "=r"(control));
  asm volatile("vmsr fpscr, %0" : : "r"(control | 1U << 24));  // FZ.
}
#else
void flush_denormals() {}
#endif

}  // namespace

FloatEnvironment::FloatEnvironment() {
  std::fegetenv(&hosts_);
  std::fesetenv(FE_DFL_ENV);
  flush_denormals();
}

FloatEnvironment::~FloatEnvironment() { std::fesetenv(&hosts_); }

}  // namespace rt60
