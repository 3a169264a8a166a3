add_languages('cpp', native: false)

avfilter_dep = dependency('libavfilter', version: '>= 8.44', include_type: 'system')
volk_dep = dependency('volk', include_type: 'system')
peer_deps = [
  avfilter_dep,
  dependency('libavutil', include_type: 'system'),
  volk_dep,
  cc.find_library('liquid'),
  meson.get_compiler('cpp').find_library('zita-convolver'),
]

software = ', '.join([
  cc.get_id() + ' ' + cc.version(),
  'GStreamer ' + gst_dep.version(),
  'FFTW ' + dependency('fftw3f').version(),
  'libavfilter ' + avfilter_dep.version(),
  'VOLK ' + volk_dep.version(),
])
bench_args = [
  '-DBENCH_FOLDER="@0@"'.format(meson.current_build_dir()),
  '-DBENCH_PLUGIN_FOLDER="@0@"'.format(meson.project_build_root() / 'gst'),
  '-DBENCH_DOCS="@0@"'.format(meson.project_source_root() / 'docs'),
  f'-DBENCH_SOFTWARE="@software@"',
]

executable('fir-bench',
  '../dsp/bank/definition.c',
  'bank-element.c',
  'bank-peers.c',
  'chart.c',
  'engine-afir.c',
  'engine-element.c',
  'engine-planar.c',
  'engine-zita.cpp',
  'engine.c',
  'lanes.c',
  'main.c',
  'measure.c',
  'peak.c',
  'peers.c',
  'report.c',
  'rig.c',
  'section-auto.c',
  'section-bank.c',
  'section-element.c',
  'section-methods.c',
  'section-peers.c',
  'section-slowest.c',
  'section-transform.c',
  'work.c',
  c_args: bench_args,
  cpp_args: bench_args,
  dependencies: [dsp_dep, gst_audio_dep, dependency('sndfile'), peer_deps])
