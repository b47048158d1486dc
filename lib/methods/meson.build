lib_sources += files('methods.cpp')
