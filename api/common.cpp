#include <rt60/common.h>

#include <array>
#include <cstdio>

#include "boundary.h"

namespace {

thread_local std::array<char, 256> last_error{};

}  // namespace

void rt60::api::set_last_error(const char* text) noexcept {
  std::snprintf(last_error.data(), last_error.size(), "%s", text);
}

const char* rt60_version(void) { return RT60_VERSION; }

const char* rt60_last_error(void) { return last_error.data(); }
