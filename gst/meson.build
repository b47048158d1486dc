gst_dep = dependency('gstreamer-1.0', version: '>= 1.20', include_type: 'system')
gst_audio_dep = dependency('gstreamer-audio-1.0', include_type: 'system')

gst_base_dep = declare_dependency(
  link_with: static_library('rt60-gst-base',
    'base/caps.cpp',
    'base/element.cpp',
    'base/estimator_element.cpp',
    'base/estimator_stream.cpp',
    'base/filter_element.cpp',
    'base/filter_stream.cpp',
    'base/message.cpp',
    'base/metadata_queue.cpp',
    'base/properties.cpp',
    'base/room_schedule.cpp',
    'base/sample_converter.cpp',
    'base/timeline.cpp',
    dependencies: [signal_dep, gst_dep, gst_audio_dep],
    gnu_symbol_visibility: 'inlineshidden',
    pic: true,
  ),
  include_directories: '.',
  dependencies: [signal_dep, gst_dep, gst_audio_dep],
)

plugin_folder = get_option('libdir') / 'gstreamer-1.0'
subdir('elements')
plugin = shared_module('gstrt60', 'plugin.cpp', element_sources,
  cpp_args: [
    '-DPACKAGE="gst-rt60"',
    '-DRT60_ORIGIN="@0@"'.format(get_option('package-origin')),
    '-DRT60_VERSION="@0@"'.format(meson.project_version()),
  ],
  dependencies: gst_base_dep,
  gnu_symbol_visibility: 'inlineshidden',
  link_args: private_runtime,
  install: true,
  install_dir: plugin_folder,
)

build_environment = environment({
  'GST_PLUGIN_PATH': meson.current_build_dir(),
  'GST_REGISTRY': meson.project_build_root() / 'registry.bin',
})
meson.add_devenv(build_environment)
