command_sources += files(
  'assignments.cpp', 'capture_alsa.cpp', 'capture_pulse.cpp', 'decoding.cpp', 'inputs.cpp', 'list_file.cpp',
  'output_file.cpp', 'packages.cpp', 'pipeline.cpp', 'wav_length.cpp',
)
command_dependencies += dependency('alsa', include_type: 'system')
