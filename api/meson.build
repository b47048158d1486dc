# The installed library: a C interface to lib/, and the only one that is kept stable.
api_library = shared_library('rt60', 'common.cpp', 'dereverberator.cpp', 'estimator.cpp',
  cpp_args: '-DRT60_VERSION="@0@"'.format(meson.project_version()),
  dependencies: signal_dep,
  link_args: [private_runtime, '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'],
  link_depends: 'exports.map',
  version: meson.project_version(),
  soversion: 0,
  install: true,
)
api_dep = declare_dependency(link_with: api_library, include_directories: '.')

install_headers('rt60/common.h', 'rt60/dereverberator.h', 'rt60/estimator.h', subdir: 'rt60')
# Named by its flags, so that what the library uses inside is not asked of its users.
import('pkgconfig').generate(
  name: 'rt60',
  description: 'Estimates a room\'s reverberation time and removes reverberation',
  libraries: ['-L${libdir}', '-lrt60'],
)
