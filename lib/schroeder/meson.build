lib_sources += files(
  'energy_record.cpp', 'extent.cpp', 'impulse_recorder.cpp', 'offsets.cpp', 'response_analyser.cpp', 'schroeder.cpp',
)
