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
)
foreach file : run_command('find', 'lib', '-name', '*.cpp', check: true).stdout().split()
  name = 'lib-' + fs.stem(file)
  test(name, executable(name, file, dependencies: lib_test_dep, override_options: ['optimization=1']),
    suite: 'lib', timeout: 600)
endforeach
