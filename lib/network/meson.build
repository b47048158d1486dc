lib_sources += files('archive.cpp', 'candidate.cpp', 'layer.cpp', 'lstm.cpp', 'product.cpp', 'stack.cpp', 'trunk.cpp')
