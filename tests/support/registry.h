#pragma once

// Shared by lib_test.h and gst_test.h, after their Check header.

#include <cmath>
#include <exception>
#include <string>
#include <vector>

#undef fail  // Check's macro breaks iostreams.

namespace rt60::test {

struct Case {
  const char* name;
  void (*run)(int);
  int rows;
};

inline std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

inline constexpr int timeout_seconds = 300;  // Only catches a hang, even under a sanitizer on a busy machine.

}  // namespace rt60::test

/// Defines a test that runs once for each `row` from 0 to rows - 1, each in a process of its own.
#define TEST_ROWS(name, rows)                                                      \
  static void name(int row);                                                       \
  [[maybe_unused]] static const bool name##_is_listed =                            \
      (rt60::test::cases().push_back({#name,                                       \
                                      [](int row) {                                \
                                        tcase_fn_start(#name, __FILE__, __LINE__); \
                                        name(row);                                 \
                                      },                                           \
                                      static_cast<int>(rows)}),                    \
       true);                                                                      \
  static void name([[maybe_unused]] int row)

#define TEST(name) TEST_ROWS(name, 1)

#define CHECK(...) ck_assert_msg(static_cast<bool>(__VA_ARGS__), "%s is false", #__VA_ARGS__)

/// Fails on NaN too.
#define CHECK_NEAR(value, expected, tolerance)                                                               \
  do {                                                                                                       \
    const double got_ = (value);                                                                             \
    const double wanted_ = (expected);                                                                       \
    const double allowed_ = (tolerance);                                                                     \
    ck_assert_msg(std::abs(got_ - wanted_) <= allowed_, "%s is %g, not %g within %g", #value, got_, wanted_, \
                  allowed_);                                                                                 \
  } while (false)

/// Checks that `statement` throws an exception whose text holds `words`.
#define CHECK_THROWS(statement, words)                                                                \
  do {                                                                                                \
    std::string text_ = "nothing";                                                                    \
    try {                                                                                             \
      statement;                                                                                      \
    } catch (const std::exception& error) {                                                           \
      text_ = error.what();                                                                           \
    }                                                                                                 \
    ck_assert_msg(text_.find(words) != std::string::npos, "%s threw: %s", #statement, text_.c_str()); \
  } while (false)
