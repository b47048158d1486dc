test('api-hosts',
  executable('api-hosts', 'hosts.cpp',
    cpp_args: '-DRT60_LIBRARY="@0@"'.format(api_library.full_path()),
    dependencies: [lib_test_dep, api_dep.partial_dependency(includes: true), dependency('dl')],
    override_options: ['optimization=1'],
  ),
  suite: 'lib', depends: api_library, timeout: 600)

if has_ladspa
  test('api-ladspa',
    executable('api-ladspa', 'ladspa.cpp', allocation_counter,
      cpp_args: '-DRT60_LADSPA="@0@"'.format(ladspa_plugin.full_path()),
      dependencies: [lib_test_dep, dependency('dl')],
      override_options: ['optimization=1'],
    ),
    suite: 'lib', depends: ladspa_plugin, timeout: 600)
endif
