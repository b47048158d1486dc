lib_sources += files('slope.cpp', 'slope_histogram.cpp')
