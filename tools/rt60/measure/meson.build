command_sources += files('measure_command.cpp', 'take.cpp')
manual_sections += files('measure.man')
