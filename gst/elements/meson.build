element_sources = files(
  'auto.cpp', 'cepstrum.cpp', 'coherence.cpp', 'dereverb.cpp', 'envelope.cpp', 'filterbank.cpp', 'mask.cpp',
  'merge.cpp', 'ml.cpp', 'schroeder.cpp', 'slope.cpp', 'sweep.cpp',
)
