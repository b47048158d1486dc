# A program a file. Library tests use Check; element tests use the older Check inside gstreamer-check. The two must
# not meet in one program.
tests_include = include_directories('.')
signals_dep = declare_dependency(
  link_with: static_library('test-signals', 'support/signals.cpp', dependencies: signal_dep),
  include_directories: tests_include,
  dependencies: signal_dep,
)

lib_test_dep = declare_dependency(
  link_with: static_library('lib-test-main', 'support/lib_test.cpp', dependencies: [signals_dep, dependency('check')]),
  dependencies: [signals_dep, dependency('check')],
  compile_args: get_option('b_sanitize') != 'none' ? '-DRT60_SANITIZED' : [],
)
allocation_counter = files('support/allocations.cpp')
subdir('lib')
subdir('api')

if get_option('gstreamer')
  gst_check_dep = [signals_dep, gst_base_dep, dependency('gstreamer-check-1.0', include_type: 'system')]
  gst_test_dep = declare_dependency(
    sources: get_option('b_sanitize') == 'thread' ? 'support/glib_locks.cpp' : [],
    link_with: static_library('gst-test-main', 'support/gst_test.cpp', 'support/harness.cpp', dependencies: gst_check_dep),
    dependencies: gst_check_dep,
  )
  subdir('gst')
  subdir('fuzz')
endif
