command_sources += files('canvas.cpp', 'captions.cpp', 'charts.cpp', 'page.cpp', 'plot.cpp', 'report_command.cpp')
manual_sections += files('report.man')
command_dependencies += dependency('pangocairo', include_type: 'system')
