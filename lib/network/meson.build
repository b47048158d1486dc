lib_sources += files('archive.cpp', 'layer.cpp', 'product.cpp', 'stream.cpp')
