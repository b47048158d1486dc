lib_sources += files(
  'band_levels.cpp', 'biquad.cpp', 'biquad_bank.cpp', 'butterworth.cpp', 'fft.cpp', 'histogram.cpp', 'remez.cpp',
  'resampler.cpp', 'sliding_line.cpp', 'stft.cpp', 'worker.cpp',
)
lib_dependencies += [dependency('fftw3f'), cpp.find_library('fftw3f_threads')]
