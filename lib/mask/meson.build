lib_sources += files('free_decay_detector.cpp', 'mask.cpp')
