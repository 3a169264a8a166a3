project('firconvolve', 'c',
  version: '1.0.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.61',
  default_options: ['buildtype=debugoptimized', 'c_std=c11', 'warning_level=2'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla'),
  language: 'c')

# A subproject's own build type is ignored, and unoptimised kernels cannot keep up with a stream.
if meson.is_subproject() and get_option('buildtype') == 'debug'
  add_project_arguments('-O2', language: 'c')
endif

# Sources include each other from the top: "dsp/convolver/convolver.h".
top_include = include_directories('.')

if get_option('kernels_only')
  subdir('dsp/kernels')
  subdir('tests/dsp/kernels')
  subdir_done()
endif

# ARMv6 has no instructions for 64-bit atomics.
atomics = '_Atomic long long count; int main(void) { return (int)++count; }'
if not cc.links(atomics, name: '64-bit atomics')
  add_project_link_arguments('-latomic', language: 'c')
endif

# Tests that stand in for a library's functions need --wrap, which Apple's linker lacks.
linker_wraps = cc.has_link_argument('-Wl,--wrap=malloc')

# Each of these that is found defines HAVE_ and its option's name in capitals.
optional = {}
foreach option, library : {
  'cairo': ['cairo', '1.16'],
  'sofa': ['libmysofa', '1.3'],
  'yaml': ['yaml-0.1', '0.2'],
  'zip': ['libzip', '1.5'],
}
  found = dependency(library[0], version: '>= ' + library[1], required: get_option(option),
    include_type: 'system')
  if found.found()
    found = declare_dependency(dependencies: found, compile_args: '-DHAVE_' + option.to_upper())
  endif
  optional += {option: found}
  summary(option, found.found(), bool_yn: true, section: 'Optional libraries')
endforeach

subdir('dsp')
subdir('gst')
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif
if get_option('benchmark')
  subdir('tests/bench')
endif
