lib_sources += files(
  'convolution.cpp', 'equaliser.cpp', 'filter.cpp', 'filterbank.cpp', 'fir.cpp', 'layout.cpp', 'recursive.cpp',
  'settings.cpp', 'warped.cpp',
)
