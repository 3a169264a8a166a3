tool_sources = files(
  'arguments.c',
  'console.c',
  'decay.c',
  'export.c',
  'flac-writer.c',
  'info/findings.c',
  'info/info.c',
  'main.c',
  'output-file.c',
  'played.c',
  'render/gather.c',
  'render/job.c',
  'render/recorder.c',
  'render/render.c',
  'render/tags.c',
  'sources.c',
  'wav-writer.c',
)
if optional['cairo'].found()
  tool_sources += files('plot/curves.c', 'plot/draw.c', 'plot/figure.c', 'plot/plot.c')
endif

# The command holds the plugin's own objects, so it runs wherever it is and finds no other version.
tool = executable('firconvolve', tool_sources,
  objects: plugin.extract_all_objects(recursive: true),
  c_args: '-DVERSION="@0@"'.format(meson.project_version()),
  dependencies: [plugin_deps, optional['cairo']],
  implicit_include_directories: false,
  build_by_default: not meson.is_subproject(),
  install: not meson.is_subproject())
if not meson.is_subproject()
  install_man('firconvolve.1')
endif
