ir_sources += files(
  'apo/apo.c',
  'apo/filter.c',
  'apo/peace.c',
  'apo/program.c',
  'brutefir/brutefir.c',
  'brutefir/settings.c',
  'brutefir/syntax.c',
  'camilladsp/probe.c',
  'config.c',
  'convolver-cfg.c',
  'fields.c',
  'graph/fold.c',
  'graph/graph.c',
  'graph/operation.c',
  'graph/plan.c',
  'graph/steps.c',
  'jconvolver.c',
  'parser.c',
  'sources.c',
  'terms.c',
)

if optional['yaml'].found()
  ir_sources += files(
    'camilladsp/biquads.c',
    'camilladsp/camilladsp.c',
    'camilladsp/filters.c',
    'camilladsp/pipeline.c',
    'camilladsp/yaml.c',
  )
endif
