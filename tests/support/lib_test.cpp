// main() of the library tests. CK_RUN_CASE=name picks one test; CK_FORK=no helps a debugger.

#include "lib_test.h"

#include <deque>

int main(int /*argc*/, char** argv) {
  Suite* suite = suite_create(argv[0]);
  std::deque<TTest> tests;
  for (const auto& test : rt60::test::cases()) {
    TCase* group = tcase_create(test.name);
    tcase_set_timeout(group, rt60::test::timeout_seconds);
    tcase_add_loop_test(group, &tests.emplace_back(TTest{test.name, test.run, __FILE__, __LINE__}), 0, test.rows);
    suite_add_tcase(suite, group);
  }
  SRunner* runner = srunner_create(suite);
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
  srunner_free(runner);
  return passed ? 0 : 1;
}
