#include <rt60/estimator.h>

#include <cmath>
#include <map>
#include <memory>

#include "boundary.h"
#include "core/error.h"
#include "json.h"
#include "methods/methods.h"

using rt60::api::guarded;
using rt60::api::required;

struct Rt60Estimator {
  std::unique_ptr<rt60::Estimator> inner;
  std::string method;
  std::uint64_t frames = 0;  // Fed or skipped.
  // Of the last read.
  std::string status = {};
  std::map<std::string, double, std::less<>> numbers = {};
  std::string json = "{}";

  void forget_read() {
    numbers.clear();
    json = "{}";
  }
};

namespace rt60::api {
namespace {

std::unique_ptr<Estimator> make(const std::string& name, const Setup& setup) {
  if (const Method* method = find_method(name); method != nullptr && method->takes_audio()) {
    return method->make(setup);
  }
  std::string names;
  for (const Method& method : methods()) {
    names += method.takes_audio() ? (names.empty() ? "" : ", ") + std::string(method.name) : "";
  }
  throw Error("The method must be " + names.replace(names.rfind(','), 1, " or") + ", not '" + name + "'.");
}

std::map<std::string, double, std::less<>> numbers_of(const Estimate& estimate) {
  std::map<std::string, double, std::less<>> numbers{
      {"rt60", estimate.rt60.value_or(no_value)}, {"low", estimate.low.value_or(no_value)},
      {"high", estimate.high.value_or(no_value)}, {"edt", estimate.edt.value_or(no_value)},
      {"c50", estimate.c50.value_or(no_value)},   {"drr", estimate.drr.value_or(no_value)}};
  const std::vector<int> octaves = named_octaves(estimate.band_centres);
  for (std::size_t band = 0; band < octaves.size(); ++band) {
    if (octaves[band] >= 0) {
      numbers["rt60-" + std::to_string(std::lround(octave_centres[octaves[band]]))] = estimate.band_rt60[band];
    }
  }
  for (const auto& field : estimate.fields) {
    const auto take = [&]<typename T>(const T& value) {
      if constexpr (std::is_arithmetic_v<T>) {
        numbers[field.first] = static_cast<double>(value);
      }
    };
    std::visit(take, field.second);
  }
  return numbers;
}

}  // namespace
}  // namespace rt60::api

namespace {

rt60::Estimator& inner_of(Rt60Estimator* estimator) { return *required(estimator, "estimator")->inner; }

}  // namespace

Rt60Estimator* rt60_estimator_new(const char* method, int rate, int channels, double window) {
  Rt60Estimator* estimator = nullptr;
  guarded([&] {
    estimator = new Rt60Estimator{rt60::api::make(required(method, "method"), {{rate, channels}, window}), method};
  });
  return estimator;
}

void rt60_estimator_free(Rt60Estimator* estimator) { delete estimator; }

bool rt60_estimator_feed(Rt60Estimator* estimator, const float* samples, size_t frames) {
  return guarded([&] {
    rt60::Estimator& inner = inner_of(estimator);
    inner.feed({frames > 0 ? required(samples, "audio") : samples, frames * inner.format().channels});
    estimator->frames += frames;
  });
}

bool rt60_estimator_skip(Rt60Estimator* estimator, size_t frames) {
  return guarded([&] {
    inner_of(estimator).skip(frames);
    estimator->frames += frames;
  });
}

bool rt60_estimator_finish(Rt60Estimator* estimator) {
  return guarded([&] { inner_of(estimator).finish(); });
}

const char* rt60_estimator_read(Rt60Estimator* estimator) {
  const bool done = guarded([&] {
    required(estimator, "estimator")->forget_read();
    const rt60::Estimate estimate = estimator->inner->read();
    estimator->status = estimate.status.name;
    estimator->numbers = rt60::api::numbers_of(estimate);
    const double seconds = static_cast<double>(estimator->frames) / estimator->inner->format().rate;
    estimator->json = rt60::api::to_json(estimate, estimator->method, seconds);
  });
  return done ? estimator->status.c_str() : "error";
}

double rt60_estimator_get(const Rt60Estimator* estimator, const char* name) {
  if (estimator == nullptr || name == nullptr) {
    return rt60::no_value;
  }
  const auto found = estimator->numbers.find(name);
  return found != estimator->numbers.end() && std::isfinite(found->second) ? found->second : rt60::no_value;
}

const char* rt60_estimator_json(const Rt60Estimator* estimator) {
  return estimator != nullptr ? estimator->json.c_str() : "{}";
}

bool rt60_estimator_reset(Rt60Estimator* estimator) {
  return guarded([&] {
    inner_of(estimator).reset();
    estimator->frames = 0;
    estimator->forget_read();
  });
}
