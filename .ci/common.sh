# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# What ./dev and the scripts behind it share: folders, messages, packages and Meson.

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
build=$top/build

say() {
    printf '%s\n' "$*" >&2
}

die() {
    say "dev: $*"
    exit 1
}

# Debian's and Ubuntu's names for what a job needs. "a|b" is a package that was renamed.
packages_for() {
    case $1 in
    build)
        echo gcc libc6-dev meson ninja-build pkg-config libgstreamer1.0-dev \
            libgstreamer-plugins-base1.0-dev liborc-0.4-dev libfftw3-dev \
            'libsndfile1-dev|libsndfile-dev' libcairo2-dev libmysofa-dev libyaml-dev libzip-dev
        ;;
    play)
        echo gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good \
            fonts-dejavu-core
        ;;
    test) echo python3-gi python3-numpy gir1.2-gstreamer-1.0 ;;
    commands) echo sox ffmpeg jconvolver brutefir ;;
    oracles) echo python3-netcdf4 ;;
    # Only CI installs these, since a sound server would change a desktop.
    hosts)
        echo pulseaudio pulseaudio-utils gstreamer1.0-pulseaudio pipewire pipewire-pulse \
            wireplumber dbus systemd man-db
        ;;
    lint)
        echo git clang-format clang-tidy shellcheck flake8 mypy python3-numpy mingw-w64-x86-64-dev
        ;;
    peers)
        echo g++ libzita-convolver-dev libavfilter-dev 'libvolk2-dev|libvolk-dev' libliquid-dev
        ;;
    fuzz) echo clang 'libclang-rt-dev|libclang-common-14-dev' ;;
    arm) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
    arm32) echo gcc-arm-linux-gnueabihf libc6-dev-armhf-cross qemu-user ;;
    windows) echo gcc-mingw-w64-x86-64-posix ;;
    package) echo dpkg-dev ;;
    dist) echo git xz-utils ;;
    soak) echo valgrind ;;
    *) die "no packages are listed for '$1'" ;;
    esac
}

is_installed() {
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

is_offered() {
    [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

# Prints, of each package, the name to install, unless it is there already.
missing_packages() {
    local package name
    for package; do
        for name in ${package//|/ }; do
            is_installed "$name" && continue 2
            [[ $package == *'|'* ]] && is_offered "$name" && break
        done
        echo "$name"
    done
}

# need JOB...: installs what is missing. Without apt it lists what is needed and goes on.
need() {
    local job wanted missing as_root=()
    mapfile -t wanted < <(for job; do packages_for "$job"; done | tr ' ' '\n' | sort -u)
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        say "This needs your system's equivalents of these Debian packages: ${wanted[*]%%|*}"
        return
    fi
    mapfile -t missing < <(missing_packages "${wanted[@]}")
    ((${#missing[@]})) || return 0

    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    say "Installing missing packages${as_root[*]:+ with sudo}: ${missing[*]}"
    say "That can take a few minutes."
    "${as_root[@]}" apt-get update -qq >&2 || say "Going on with the package lists as they are."
    mapfile -t missing < <(missing_packages "${wanted[@]}")
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends -o Dpkg::Use-Pty=0 "${missing[@]}" \
        >/dev/null || die "could not install: ${missing[*]}"
}

# configure FOLDER [OPTION...]: sets up a build folder, unless that has been done.
configure() {
    local folder=$1 log
    shift
    [[ -f $folder/build.ninja ]] && return
    command -v meson >/dev/null || die "Meson is not installed"
    log=$(meson setup "$@" "$folder" "$top" 2>&1) || die "$log"
}

# configure_sanitized FOLDER SANITIZERS: a report needs only line numbers, which compile faster.
configure_sanitized() {
    configure "$1" -Dwerror=true -Db_sanitize="$2" -Doptimization=1 -Ddebug=false -Dc_args=-g1
}

build_plugin() {
    configure "$build"
    ninja -C "$build" gst/libgstfirconvolve.so gst/tool/firconvolve >&2
}

# configure_cross FOLDER TARGET DEBIAN_ARCHITECTURE [OPTION...]: TARGET names a file in .ci/cross.
configure_cross() {
    local folder=$1 target=$2 sysroot=$build/sysroot/$3
    "$top/.ci/sysroot" "$3" "$sysroot" || die "could not fetch Debian's libraries for $3"
    configure "$folder" --cross-file "$sysroot/sysroot.ini" \
        --cross-file="$top"/.ci/cross/{"$target",toolchain,libraries}.ini \
        -Dwerror=true -Ddebug=false -Dcairo=disabled "${@:4}"
}

# The kernels alone for 64-bit ARM, which need only the toolchain's own C library.
configure_arm_kernels() {
    configure "$build/arm-kernels" --cross-file="$top"/.ci/cross/{arm64,toolchain}.ini \
        -Dkernels_only=true -Dwerror=true
}
