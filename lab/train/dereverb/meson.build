shared_module('rt60-cues', 'native.cpp', dependencies: signal_dep)
