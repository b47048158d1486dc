# It carries the library inside, since a sound server has no search path for it. Every symbol is bound at loading, so
# that run() never enters the dynamic linker.
ladspa_file = get_option('prefix') / get_option('libdir') / 'ladspa/rt60.so'
ladspa_plugin = shared_module('rt60', 'plugin.cpp',
  name_prefix: '',
  dependencies: api_static_dep,
  link_args: [private_runtime, '-Wl,-z,now', '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'],
  link_depends: 'exports.map',
  install: true,
  install_dir: get_option('libdir') / 'ladspa',
)
configure_file(input: 'rt60-microphone.conf.in', output: 'rt60-microphone.conf', configuration: {'plugin': ladspa_file},
  install_dir: get_option('datadir') / 'rt60')
meson.add_devenv({'LADSPA_PATH': meson.current_build_dir()})
