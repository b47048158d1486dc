lib_sources += files('curve.cpp', 'integral.cpp', 'lundeby.cpp', 'models.cpp')
