lib_sources += files(
  'change.cpp', 'channel_encoder.cpp', 'evidence.cpp', 'features.cpp', 'model.cpp', 'neural_estimator.cpp',
  'report.cpp',
)
lib_sources += custom_target(input: 'weights.bin', output: 'learned_weights.cpp',
  command: [embed, 'rt60::learned::built_in_weights', '@INPUT@', '@OUTPUT@'])
if get_option('tests')
  shared_module('rt60-convolution', '../../lab/train/convolution.cpp', include_directories: '..',
    implicit_include_directories: false)
endif
