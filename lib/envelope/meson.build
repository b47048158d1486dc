lib_sources += files('analytic.cpp', 'follower.cpp', 'smoother.cpp')
