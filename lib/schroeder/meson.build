lib_sources += files('energy_record.cpp', 'extent.cpp', 'impulse_recorder.cpp', 'interrupted_noise.cpp', 'offsets.cpp',
                     'response_analyser.cpp', 'schroeder.cpp', 'transmission.cpp', )
