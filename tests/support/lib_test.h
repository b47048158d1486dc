#pragma once

// For tests of lib/. Include it last: Check defines macros that standard headers trip over.

#include "support/signals.h"

#include <check.h>

#include "support/registry.h"
