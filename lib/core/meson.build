lib_sources += files(
  'band_names.cpp', 'estimate.cpp', 'estimator.cpp', 'float_environment.cpp', 'format.cpp', 'processor.cpp', 'samples.cpp',
)
