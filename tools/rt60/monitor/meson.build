command_sources += files('input_meter.cpp', 'live_estimator.cpp', 'monitor_command.cpp', 'view.cpp')
manual_sections += files('monitor.man')
