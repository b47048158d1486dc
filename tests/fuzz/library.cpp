// The installed library: any arguments, then any order of calls.

#include <rt60/dereverberator.h>
#include <rt60/estimator.h>

#include <string_view>

#include "fuzz/input.h"

using namespace rt60::fuzz;

namespace {

constexpr int most_calls = 12;

void check_reading(Rt60Estimator* estimator) {
  const std::string_view status = rt60_estimator_read(estimator);
  require(status != "error", "reading works");
  require((status == "ok") == (rt60_estimator_get(estimator, "rt60") > 0), "rt60 comes with the status ok");
  for (const char* name : {"rt60", "low", "high", "edt", "c50", "drr", "rt60-500"}) {
    require(!std::isinf(rt60_estimator_get(estimator, name)), "no figure is infinite");
  }
}

void estimate(Input& input, int rate, int channels) {
  const char* method = input.one_of(std::array{"ml", "auto", "cepstrum", "coherence", "schroeder", "other"});
  Rt60Estimator* estimator = rt60_estimator_new(method, rate, channels, input.number(20));
  for (int call = 0; estimator != nullptr && call < most_calls && input.remaining_bytes() > 0; ++call) {
    switch (input.between(0, 7)) {
      case 4:
        require(rt60_estimator_skip(estimator, std::size_t{1} << input.between(0, 40) >> 1), "skipping works");
        break;
      case 5:
        require(input.ConsumeBool() ? rt60_estimator_finish(estimator) : rt60_estimator_reset(estimator), "it ends");
        break;
      default:
        const std::size_t frames = input.between(0, 12000);
        require(rt60_estimator_feed(estimator, input.sound(frames * channels).data(), frames), "feeding works");
    }
    check_reading(estimator);
  }
  rt60_estimator_free(estimator);
}

void dereverberate(Input& input, int rate, int channels) {
  const char* method = input.one_of(std::array{"spectral", "auto", "mask", "wpe", "other"});
  Rt60Dereverberator* stage = rt60_dereverberator_new(method, rate, channels);
  for (int call = 0; stage != nullptr && call < most_calls && input.remaining_bytes() > 0; ++call) {
    switch (input.between(0, 7)) {
      case 4:
        rt60_dereverberator_set_amount(stage, input.number(1));
        break;
      case 5:
        rt60_dereverberator_set_rt60(stage, input.number(20));
        break;
      case 6:
        require(rt60_dereverberator_reset(stage), "resetting works");
        break;
      default:
        const std::size_t frames = input.between(0, 1500);
        std::vector<float> samples = input.sound(frames * channels);
        require(rt60_dereverberator_process(stage, samples.data(), samples.data(), frames), "processing works");
        require(all_finite(samples), "the output is finite");
    }
  }
  rt60_dereverberator_free(stage);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Input input(data, size);
  const int rate = input.rate();
  const int channels = input.one_of(std::array{1, 2, 1, 2, 1, 2, 3, 0, -1, 33});
  (input.ConsumeBool() ? dereverberate : estimate)(input, rate, channels);
  return 0;
}
