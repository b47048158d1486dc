# The command finds its plugin by a path from its own folder, in the build tree and once installed.
bindir = get_option('prefix') / get_option('bindir')
installed_plugin = run_command('realpath', '--canonicalize-missing', '--no-symlinks', '--relative-to', bindir,
  get_option('prefix') / plugin_folder / 'libgstrt60.so', check: true).stdout().strip()

command = executable('rt60',
  'assignments.cpp',
  'batch.cpp',
  'canvas.cpp',
  'capture_alsa.cpp',
  'capture_pulse.cpp',
  'chart.cpp',
  'console.cpp',
  'decoding.cpp',
  'dereverb.cpp',
  'dereverb_encoder.cpp',
  'estimate.cpp',
  'input_meter.cpp',
  'inputs.cpp',
  'list_file.cpp',
  'live_estimator.cpp',
  'main.cpp',
  'measure.cpp',
  'methods.cpp',
  'monitor.cpp',
  'monitor_view.cpp',
  'options.cpp',
  'output_file.cpp',
  'packages.cpp',
  'pipeline.cpp',
  'print_csv.cpp',
  'print_json.cpp',
  'print_table.cpp',
  'report.cpp',
  'report_charts.cpp',
  'report_page.cpp',
  'report_words.cpp',
  'result.cpp',
  'screen.cpp',
  'text.cpp',
  'wav_length.cpp',
  cpp_args: [
    '-DRT60_VERSION="@0@"'.format(meson.project_version()),
    '-DRT60_BUILT_PLUGIN="../../gst/libgstrt60.so"',
    '-DRT60_INSTALLED_PLUGIN="@0@"'.format(installed_plugin),
  ],
  dependencies: [gst_base_dep, dependency('alsa', include_type: 'system'), dependency('pangocairo', include_type: 'system')],
  override_options: ['optimization=s'],
  install: true,
)

install_man('rt60.1')
install_data('completion.bash', rename: 'rt60', install_dir: get_option('datadir') / 'bash-completion/completions')

if get_option('prefix') / plugin_folder != gst_dep.get_variable('pluginsdir')
  advice = 'For other GStreamer programs to find the elements once installed, add to ~/.profile'
  line = 'export GST_PLUGIN_PATH="@0@${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}"'.format(get_option('prefix') / plugin_folder)
  summary(advice, line)
  # Meson hides what an install script prints, but shows its arguments.
  meson.add_install_script('true', '#', advice + ':', line, '#')
endif
