lib_sources += files('estimate.cpp', 'estimator.cpp', 'format.cpp', 'processor.cpp', 'samples.cpp')
