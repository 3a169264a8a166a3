orc_dep = dependency('orc-0.4', version: '>= 0.4.32')
orcc = [find_program('orcc'), '--include', 'glib.h', '-o', '@OUTPUT@']

programs_h = custom_target(input: 'programs.orc', output: 'programs.h',
  command: [orcc, '--header', '@INPUT@'])
programs_c = custom_target(input: 'programs.orc', output: 'programs.c',
  command: [orcc, '--implementation', '@INPUT@'])

# A library of its own, because generated code does not meet our warnings.
programs_lib = static_library('programs', programs_c,
  c_args: '-w',
  dependencies: [orc_dep, gst_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true)
programs_dep = declare_dependency(link_with: programs_lib, sources: programs_h,
  dependencies: orc_dep)

plugin_sources += files(
  'advice.c',
  'audio-buffer.c',
  'build-up.c',
  'caps.c',
  'channel-map.c',
  'element.c',
  'gains.c',
  'history.c',
  'instance.c',
  'loader.c',
  'mismatch.c',
  'mix.c',
  'negotiation.c',
  'preset.c',
  'primer.c',
  'processor.c',
  'properties.c',
  'property-store.c',
  'renderer.c',
  'replan.c',
  'ringing.c',
  'stats.c',
  'stream.c',
  'switcher.c',
  'worker.c',
)
