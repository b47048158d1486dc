#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace rt60 {

/// Treats denormal numbers as zero while in scope. A recursive filter fed silence would otherwise stay on them and
/// crawl. The thread is the host program's, so its mode is restored.
class FlushDenormals {
 public:
  FlushDenormals() { set_mode(saved_ | flush_bits); }
  ~FlushDenormals() { set_mode(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
#if defined(__x86_64__)
  static constexpr std::uint64_t flush_bits = 0x8040;  // FTZ and DAZ in MXCSR.
  static std::uint64_t mode() { return _mm_getcsr(); }
  static void set_mode(std::uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
  static constexpr std::uint64_t flush_bits = 1U << 24;  // FZ in FPCR.
  static std::uint64_t mode() { return __builtin_aarch64_get_fpcr64(); }
  static void set_mode(std::uint64_t mode) { __builtin_aarch64_set_fpcr64(mode); }
#else
  static constexpr std::uint64_t flush_bits = 0;
  static std::uint64_t mode() { return 0; }
  static void set_mode(std::uint64_t /*mode*/) {}
#endif

  std::uint64_t saved_ = mode();
};

}  // namespace rt60
