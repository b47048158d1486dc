#pragma once

// For tests of elements. Include it last: Check defines macros that standard headers trip over.

#include "support/harness.h"
#include "support/signals.h"

// clang-format off
#include <gst/check/gstcheck.h>
#include "support/registry.h"
// clang-format on
