foreach topic : [
  'cepstrum', 'coherence', 'decay', 'dereverb', 'dsp', 'envelope', 'every_stage', 'filterbank', 'mask', 'ml', 'network',
  'schroeder', 'slope', 'stft', 'worker',
]
  name = 'lib-' + topic
  test(name, executable(name, topic + '.cpp', dependencies: lib_test_dep, override_options: ['optimization=1']),
    suite: 'lib', timeout: 600)
endforeach
