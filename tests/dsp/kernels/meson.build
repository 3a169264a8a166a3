# Nothing here may need a library: this folder is also cross-compiled, with -Dkernels_only=true.
dsp_support_dep = declare_dependency(
  link_with: static_library('dsp-support', 'support.c', dependencies: kernels_dep),
  dependencies: kernels_dep)

foreach name : ['bank', 'filters', 'spectra']
  test(f'kernels-@name@', executable(name, f'@name@.c', dependencies: dsp_support_dep),
    suite: ['dsp', 'kernels'], timeout: 120)
endforeach
