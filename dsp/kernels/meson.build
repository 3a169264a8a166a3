# Each of these is compiled once for every instruction set and precision. Only those libraries get
# -m flags, so the rest of the plugin runs on any CPU of the architecture.
bank_kernel_sources = files(
  'bank-fft.c',
  'bank-samples.c',
  'bank-table.c',
  'bank.c',
)

variant_sources = files(
  'direct-short.c',
  'direct.c',
  'samples.c',
  'table.c',
  'direct-basic.c',
  'fft.c',
  'fft-matrix.c',
  'fft-paths.c',
  'fft-twiddles.c',
  'interleave.c',
)

isa_flags = {'c': []}
dispatch_flags = []
# On ARM, GCC moves loads far ahead before it allocates registers, and then has to spill them.
neon_flags = cc.get_supported_arguments('-fno-schedule-insns')
if host_machine.cpu_family() == 'x86_64'
  isa_flags += {'avx': ['-mavx'], 'avx2': ['-mavx2', '-mfma'], 'avx512': ['-mavx512f']}
elif host_machine.cpu_family() == 'aarch64'
  isa_flags += {'neon': neon_flags}
elif host_machine.cpu_family() == 'arm' and host_machine.system() == 'linux'
  neon_flags += ['-march=armv7-a', '-mfpu=neon-vfpv4']
  # A soft-float build cannot use NEON.
  if cc.check_header('arm_neon.h', args: neon_flags)
    # The warning shows an operator on vectors, which GCC would compute lane by lane.
    isa_flags += {'neon': neon_flags + cc.get_supported_arguments('-Wvector-operation-performance')}
    dispatch_flags = ['-DHAVE_NEON32']
  endif
endif

m_dep = cc.find_library('m', required: false)

variant_objects = []
foreach isa, flags : isa_flags
  foreach precision, bytes : {'f32': 4, 'f64': 8}
    variant = f'@isa@_@precision@'
    if variant == 'neon_f64' and host_machine.cpu_family() == 'arm'
      continue
    endif
    variant_objects += static_library(f'kernels_@variant@', variant_sources,
      precision == 'f32' ? bank_kernel_sources : [],
      c_args: [flags, f'-DFIR_BUILD_@isa@', f'-DFIR_VARIANT=@variant@', f'-DFIR_SAMPLE_BYTES=@bytes@'],
      include_directories: top_include,
      implicit_include_directories: false,
      gnu_symbol_visibility: 'hidden',
      pic: true).extract_all_objects(recursive: false)
  endforeach
endforeach

kernels_lib = static_library('kernels', 'dispatch.c',
  c_args: dispatch_flags,
  objects: variant_objects,
  include_directories: top_include,
  implicit_include_directories: false,
  gnu_symbol_visibility: 'hidden',
  pic: true)

kernels_dep = declare_dependency(
  link_with: kernels_lib,
  include_directories: top_include,
  dependencies: m_dep)
