# A project of its own. It needs subprojects/firconvolve.wrap, as docs/install.md shows.
project('convolve-file', 'c')

firconvolve = dependency('gstfirconvolve', default_options: ['default_library=static'])
executable('convolve-file', 'main.c', dependencies: firconvolve)
