lib_sources = files(run_command('find', '.', '-name', '*.cpp', check: true).stdout().split())
if fs.exists('learned/meson.build')
  subdir('learned')
endif

lib_dependencies = [
  dependency('fftw3f'),
  cpp.find_library('fftw3f_threads'),
  dependency('eigen3', include_type: 'system'),
  dependency('threads'),
]

signal_library = static_library('rt60-signal', lib_sources,
  dependencies: lib_dependencies,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)
signal_dep = declare_dependency(link_with: signal_library, include_directories: '.', dependencies: lib_dependencies)
