lib_sources += files(
  'band_energies.cpp', 'decay_selector.cpp', 'frame_fitter.cpp', 'likelihood.cpp', 'ml.cpp', 'preselection.cpp',
  'ratnam.cpp', 'tick_detector.cpp',
)
