#pragma once

// What the C functions share: no exception and no null pointer crosses them.

#include <exception>
#include <string>

#include "core/error.h"

namespace rt60::api {

void set_last_error(const char* text) noexcept;

/// Runs `work`, and returns whether it did so without throwing.
bool guarded(auto work) noexcept {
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
