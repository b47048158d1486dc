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
#if defined(__x86_64__)
  // The whole environment is slow to swap because of the x87 unit, which we do not use and hosts seldom touch.
  constexpr std::uint16_t default_x87 = 0x37F;
  std::uint16_t x87 = 0;
  asm volatile("fnstcw %0" : "=m"(x87));
  if (x87 == default_x87) {
    hosts_mxcsr_ = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK);
    flush_denormals();
    return;
  }
#endif
  std::fegetenv(&hosts_);
  std::fesetenv(FE_DFL_ENV);
  flush_denormals();
}

FloatEnvironment::~FloatEnvironment() {
#if defined(__x86_64__)
  if (hosts_mxcsr_) {
    _mm_setcsr(*hosts_mxcsr_);
    return;
  }
#endif
  std::fesetenv(&hosts_);
}

}  // namespace rt60
