shared_module('rt60-convolution', 'convolution.cpp', include_directories: '../../lib')
subdir('dereverb')
