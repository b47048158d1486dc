executable('library', 'library.c', dependencies: api_dep)
if get_option('gstreamer')
  executable('messages', 'messages.c', dependencies: gst_dep)
  executable('switch', 'switch.cpp', dependencies: dependency('gstreamer-app-1.0', include_type: 'system'))
endif
