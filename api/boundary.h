#pragma once

// What the C functions share: no exception, no null pointer and no floating-point mode crosses them.

#include <exception>
#include <string>

#include "core/error.h"
#include "core/float_environment.h"

namespace rt60::api {

void set_last_error(const char* text) noexcept;

/// Runs `work`, and returns whether it did so without throwing.
bool guarded(auto work) noexcept {
  const FloatEnvironment environment;
  try {
    work();
    return true;
  } catch (const std::exception& error) {
    set_last_error(error.what());
    return false;
  }
}

template <typename T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) {
    throw Error(std::string("The ") + name + " is NULL.");
  }
  return pointer;
}

}  // namespace rt60::api
