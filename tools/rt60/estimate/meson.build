command_sources += files('batch.cpp', 'estimate_command.cpp')
manual_sections += files('estimate.man')
