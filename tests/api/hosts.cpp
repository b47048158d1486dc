// librt60 inside programs with global settings of their own. None may reach it, and none of its own may reach them.

#include <dlfcn.h>
#include <fftw3.h>
#include <rt60/dereverberator.h>
#include <rt60/estimator.h>

#include <array>
#include <atomic>
#include <cfenv>
#include <cstring>
#include <filesystem>
#include <limits>
#include <memory>
#include <thread>

#include "methods/methods.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60::test;

/// A function of a library that was loaded at run time.
#define FROM(library, name) reinterpret_cast<decltype(&(name))>(dlsym(library, #name))

namespace {

constexpr int rate = 11025;

void* load(const char* name, int scope = RTLD_LOCAL) {
  void* library = dlopen(name, RTLD_NOW | scope);
  ck_assert_msg(library != nullptr, "%s", dlerror());
  return library;
}

/// At two ears: digital silence, claps, a sample that is no number, and silence again.
Signal claps_between_silences() {
  const auto ear = [](unsigned seed) { return play(claps(5, rate, 1, 2), room(0.5, rate, seed, 0)); };
  Signal sound = joined(Signal(2 * rate), interleave({ear(1), ear(2)}));
  sound.push_back(std::numeric_limits<float>::quiet_NaN());
  sound.resize(sound.size() + 2 * rate + 1);
  return sound;
}

/// The status, and the bits of the numbers, so that nothing here computes.
std::string estimated(void* library, const char* method, const Signal& sound) {
  Rt60Estimator* estimator = FROM(library, rt60_estimator_new)(method, rate, 2, 60);
  CHECK(FROM(library, rt60_estimator_feed)(estimator, sound.data(), sound.size() / 2));
  CHECK(FROM(library, rt60_estimator_finish)(estimator));
  std::string result = FROM(library, rt60_estimator_read)(estimator);
  for (const char* name : {"rt60", "edt", "rt60-1000"}) {
    const double number = FROM(library, rt60_estimator_get)(estimator, name);
    result.append(reinterpret_cast<const char*>(&number), sizeof number);
  }
  CHECK(FROM(library, rt60_estimator_reset)(estimator));
  FROM(library, rt60_estimator_free)(estimator);
  return result;
}

Signal dereverberated(void* library, const char* method, Signal sound) {
  Rt60Dereverberator* dereverberator = FROM(library, rt60_dereverberator_new)(method, rate, 2);
  CHECK(FROM(library, rt60_dereverberator_set_rt60)(dereverberator, 0.5));
  CHECK(!FROM(library, rt60_dereverberator_set_amount)(dereverberator, std::numeric_limits<double>::quiet_NaN()));
  CHECK(FROM(library, rt60_dereverberator_process)(dereverberator, sound.data(), sound.data(), sound.size() / 2));
  CHECK(FROM(library, rt60_dereverberator_reset)(dereverberator));
  FROM(library, rt60_dereverberator_free)(dereverberator);
  return sound;
}

/// Checks that `work` gives the same under the oddest floating-point modes, and leaves them as they were.
void check_in_odd_modes(const auto& work) {
  std::feclearexcept(FE_ALL_EXCEPT);
  std::fesetround(FE_UPWARD);
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);  // Most ARM processors have no traps.
  const int traps = fegetexcept();
  const auto result = work();
  CHECK(std::fetestexcept(FE_ALL_EXCEPT) == 0 && std::fegetround() == FE_UPWARD && fegetexcept() == traps);
  fedisableexcept(FE_ALL_EXCEPT);
  std::fesetround(FE_TONEAREST);
  const volatile float smallest_normal = std::numeric_limits<float>::min();
  CHECK(smallest_normal / 2 > 0);
  CHECK(result == work());
}

void plan_as_the_host(void* fftw) {
  std::array<float, 512> samples{};
  std::array<fftwf_complex, 257> spectrum{};
  fftwf_plan plan = FROM(fftw, fftwf_plan_dft_r2c_1d)(samples.size(), samples.data(), spectrum.data(), FFTW_ESTIMATE);
  CHECK(plan != nullptr);
  FROM(fftw, fftwf_destroy_plan)(plan);
}

constexpr std::array dereverberators{"auto", "mask", "spectral", "wpe"};

}  // namespace

TEST_ROWS(an_estimator_has_floating_point_modes_of_its_own, rt60::methods().size()) {
  const rt60::Method& method = rt60::methods()[row];
  if (method.takes_audio()) {
    const Signal sound = claps_between_silences();
    void* library = load(RT60_LIBRARY);
    check_in_odd_modes([&] { return estimated(library, method.name, sound); });
  }
}

TEST_ROWS(a_dereverberator_has_floating_point_modes_of_its_own, dereverberators.size()) {
  const Signal sound = claps_between_silences();
  void* library = load(RT60_LIBRARY);
  check_in_odd_modes([&] { return dereverberated(library, dereverberators.at(row), sound); });
}

TEST(the_host_may_use_fftw_after_unloading_the_library) {
  void* fftw = load("libfftw3f.so.3", RTLD_GLOBAL);
  plan_as_the_host(fftw);
  void* library = load(RT60_LIBRARY);
  dereverberated(library, "spectral", Signal(2));
  CHECK(dlclose(library) == 0);
  plan_as_the_host(fftw);
}

// The OpenMP flavour replaces FFTW's lock on its planner with one that does nothing.
TEST(threads_may_make_objects_at_once_beside_fftws_openmp_flavour) {
  load("libfftw3f_omp.so.3", RTLD_GLOBAL);
  void* library = load(RT60_LIBRARY);
  std::atomic<int> made = 0;
  std::vector<std::jthread> threads(4);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int count = 0; count < 60; ++count) {
        Rt60Dereverberator* object = FROM(library, rt60_dereverberator_new)("wpe", 8000 + 700 * count, 1);
        made += object != nullptr ? 1 : 0;
        FROM(library, rt60_dereverberator_free)(object);
      }
    });
  }
  threads.clear();
  CHECK(made == 240);
}

#ifndef RT60_SHARED_FFTW
TEST(the_hosts_fftw_and_ours_know_nothing_of_each_other) {
  void* fftw = load("libfftw3f_threads.so.3", RTLD_GLOBAL);
  CHECK(FROM(fftw, fftwf_init_threads)() != 0);
  FROM(fftw, fftwf_plan_with_nthreads)(4);
  const auto wisdom = [fftw] {
    const std::unique_ptr<char, decltype(&std::free)> text(FROM(fftw, fftwf_export_wisdom_to_string)(), std::free);
    return std::string(text.get());
  };
  const auto threads = [] { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); };
  const auto before = std::pair(threads(), wisdom());
  void* library = load(RT60_LIBRARY);
  dereverberated(library, "mask", claps_between_silences());
  CHECK(std::pair(threads(), wisdom()) == before);
  CHECK(dlsym(library, "fftwf_execute") == nullptr);
}
#endif
