# The command finds its plugin by a path from its own folder, in the build tree and once installed.
bindir = get_option('prefix') / get_option('bindir')
installed_plugin = run_command('realpath', '--canonicalize-missing', '--no-symlinks', '--relative-to', bindir,
  get_option('prefix') / plugin_folder / 'libgstrt60.so', check: true).stdout().strip()

command = executable('rt60',
  run_command('find', '.', '-name', '*.cpp', check: true).stdout().split(),
  cpp_args: [
    '-DRT60_VERSION="@0@"'.format(meson.project_version()),
    '-DRT60_BUILT_PLUGIN="../../gst/libgstrt60.so"',
    '-DRT60_INSTALLED_PLUGIN="@0@"'.format(installed_plugin),
  ],
  dependencies: [gst_base_dep, dependency('cairo', include_type: 'system')],
  override_options: ['optimization=s'],
  install: true,
)
