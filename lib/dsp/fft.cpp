#include "dsp/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <type_traits>

namespace rt60 {
namespace {

// Of FFTW's functions, only those that execute a plan may run in several threads at once.
std::mutex planner_mutex;

void destroy(fftwf_plan plan) {
  const std::scoped_lock lock(planner_mutex);
  fftwf_destroy_plan(plan);
}

}  // namespace

struct RealFft::Plans {
  template <typename T>
  using Buffer = std::unique_ptr<T, decltype(&fftwf_free)>;
  using Plan = std::unique_ptr<std::remove_pointer_t<fftwf_plan>, decltype(&destroy)>;

  Buffer<float> samples{nullptr, fftwf_free};
  Buffer<fftwf_complex> spectrum{nullptr, fftwf_free};
  Plan forward{nullptr, destroy};
  Plan inverse{nullptr, destroy};
};

RealFft::RealFft(std::size_t size) : plans_(std::make_unique<Plans>()) {
#ifdef RT60_SHARED_FFTW
  // Our mutex does not cover the host program's use of the same FFTW.
  static std::once_flag once;
  std::call_once(once, fftwf_make_planner_thread_safe);
#endif

  const std::size_t bins = size / 2 + 1;
  plans_->samples.reset(fftwf_alloc_real(size));
  plans_->spectrum.reset(fftwf_alloc_complex(bins));
  if (!plans_->samples || !plans_->spectrum) {
    throw std::bad_alloc();
  }
  // Measured plans differ from run to run, and the last digits of the results with them.
  const int n = static_cast<int>(size);
  const std::scoped_lock lock(planner_mutex);
  plans_->forward.reset(fftwf_plan_dft_r2c_1d(n, plans_->samples.get(), plans_->spectrum.get(), FFTW_ESTIMATE));
  plans_->inverse.reset(fftwf_plan_dft_c2r_1d(n, plans_->spectrum.get(), plans_->samples.get(), FFTW_ESTIMATE));
  samples_ = {plans_->samples.get(), size};
  spectrum_ = {reinterpret_cast<std::complex<float>*>(plans_->spectrum.get()), bins};
  std::ranges::fill(samples_, 0.0F);
  std::ranges::fill(spectrum_, 0.0F);
}

RealFft::~RealFft() = default;
RealFft::RealFft(RealFft&&) noexcept = default;
RealFft& RealFft::operator=(RealFft&&) noexcept = default;

void RealFft::forward() { fftwf_execute(plans_->forward.get()); }
void RealFft::inverse() { fftwf_execute(plans_->inverse.get()); }

}  // namespace rt60
