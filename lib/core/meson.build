lib_sources += files(
  'estimate.cpp', 'estimator.cpp', 'float_environment.cpp', 'format.cpp', 'processor.cpp', 'samples.cpp',
)
