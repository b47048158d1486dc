lib_sources += files('archive.cpp', 'layer.cpp', 'stream.cpp')
