add_languages('cpp', native: false)
cpp = meson.get_compiler('cpp')

avfilter_dep = dependency('libavfilter', version: '>= 8.44', include_type: 'system')
volk_dep = dependency('volk', include_type: 'system')
peer_deps = [
  avfilter_dep,
  dependency('libavutil', include_type: 'system'),
  volk_dep,
  cc.find_library('liquid'),
  cpp.find_library('zita-convolver'),
]

zita_version = []
foreach part : ['MAJOR', 'MINOR']
  zita_version += cpp.get_define(f'ZITA_CONVOLVER_@part@_VERSION',
    prefix: '#include <zita-convolver.h>')
endforeach
system_versions = '@0@ @1@, GStreamer @2@, FFTW @3@'.format(
  cc.get_id(), cc.version(), gst_dep.version(), dependency('fftw3f').version())
library_versions = 'VOLK @0@, liquid-dsp @1@'.format(
  volk_dep.version(), cc.get_define('LIQUID_VERSION', prefix: '#include <liquid/liquid.h>').strip('"'))

bench_args = [
  '-DBENCH_FOLDER="@0@"'.format(meson.current_build_dir()),
  '-DBENCH_PLUGIN_FOLDER="@0@"'.format(meson.project_build_root() / 'gst'),
  '-DBENCH_TOP="@0@"'.format(meson.project_source_root()),
  '-DBENCH_ZITA_VERSION="@0@"'.format('.'.join(zita_version)),
  f'-DBENCH_SYSTEM_VERSIONS="@system_versions@"',
  f'-DBENCH_LIBRARY_VERSIONS="@library_versions@"',
]

executable('fir-bench',
  'bank-element.c',
  'bank-peers.c',
  'chart.c',
  'command.c',
  'engine-afir.c',
  'engine-element.c',
  'engine-planar.c',
  'engine-zita.cpp',
  'engine.c',
  'lanes.c',
  'machine.c',
  'main.c',
  'measure.c',
  'peak.c',
  'peers.c',
  'process.c',
  'publish.c',
  'report.c',
  'rig.c',
  'samples.c',
  'section-auto.c',
  'section-bank.c',
  'section-element.c',
  'section-live.c',
  'section-methods.c',
  'section-peers.c',
  'section-render.c',
  'section-slowest.c',
  'section-start.c',
  'section-transform.c',
  'work.c',
  c_args: bench_args,
  cpp_args: bench_args,
  dependencies: [dsp_dep, gst_audio_dep, dependency('sndfile'), peer_deps,
    optional['sofa'].partial_dependency(compile_args: true)])
