ir_system_deps = [
  gst_audio_dep,
  dependency('sndfile', version: '>= 1.0.28'),
  cc.find_library('m', required: false),
  optional['sofa'],
  optional['yaml'],
  optional['zip'],
]
ir_deps = [dsp_dep, ir_system_deps]

ir_sources = files('channel-names.c', 'entry.c', 'ir.c', 'load.c', 'set.c')
foreach folder : ['model', 'io', 'formats', 'config', 'prepare']
  subdir(folder)
endforeach

ir_lib = static_library('firir', ir_sources,
  dependencies: ir_deps,
  pic: true,
  gnu_symbol_visibility: 'hidden')

ir_dep = declare_dependency(link_with: ir_lib, dependencies: ir_deps)
