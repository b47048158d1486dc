lib_sources += files(
  'band_denoiser.cpp', 'channel_bypass.cpp', 'channel_groups.cpp', 'dereverberator.cpp', 'late.cpp', 'loudness.cpp',
  'mask_chain.cpp', 'noise_suppressor.cpp', 'spectral_chain.cpp', 'spectral_suppressor.cpp', 'steady.cpp', 'wiener.cpp',
  'wpe.cpp', 'neural/bands.cpp', 'neural/cues.cpp', 'neural/drift.cpp', 'neural/model.cpp', 'neural/shaper.cpp',
  'neural/recurrent_suppressor.cpp',
)
foreach name : ['live', 'studio']
  lib_sources += custom_target(input: 'neural' / name + '.bin', output: name + '_weights.cpp',
    command: [embed, 'rt60::dereverb::neural::' + name + '_weights', '@INPUT@', '@OUTPUT@'])
endforeach
