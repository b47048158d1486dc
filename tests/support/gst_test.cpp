// main() of the element tests. GST_CHECKS=name picks tests; CK_FORK=no helps a debugger. A GLib critical fails a test.

#include "gst_test.h"

int main(int argc, char** argv) {
  gst_check_init(&argc, &argv);
  // Loaded once here, not again in each test's process.
  GstPlugin* plugin = gst_plugin_load_by_name("rt60");
  if (plugin == nullptr) {
    g_printerr("The rt60 plugin is not on GST_PLUGIN_PATH.\n");
    return 1;
  }
  gst_object_unref(plugin);

  Suite* suite = suite_create(argv[0]);
  TCase* group = tcase_create("elements");
  tcase_set_timeout(group, rt60::test::timeout_seconds);
  suite_add_tcase(suite, group);
  for (const auto& test : rt60::test::cases()) {
    if (_gst_check_run_test_func(test.name)) {
      _tcase_add_test(group, test.run, test.name, 0, 0, 0, test.rows);
    }
  }
  return gst_check_run_suite(suite, "rt60", __FILE__);
}
