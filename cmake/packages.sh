# Sourced by ./run, ./check and the scripts of .ci.

# packages_of SECTION...: the packages in those sections of packages.txt.
packages_of() {
  awk -v wanted=" $* " '/^\[/ { on = index(wanted, " " substr($0, 2, length($0) - 2) " "); next } on && !/^#/' packages.txt
}

# install_packages SECTION...: installs those packages of the sections that are missing.
install_packages() {
  local without_root="\`./run --conda\` takes everything from conda-forge instead, and needs no root."
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt: install the equivalents of packages.txt yourself. $without_root" >&2
    return 0
  fi
  local missing=() package as_root=()
  for package in $(packages_of "$@"); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Nearwalk will install these packages with apt-get, and what they depend on:" >&2
  echo "${missing[*]}" | fold -s -w 100 | sed 's/^/  /' >&2
  if (($(id -u) != 0)); then
    echo "That takes sudo. $without_root" >&2
    as_root=(sudo)
  fi
  if ! "${as_root[@]}" apt-get update -qq >&2 ||
    ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null; then
    echo "The packages were not installed. $without_root" >&2
    return 1
  fi
}

# use_conda_packages FOLDER: keeps environment.yml's packages in a build folder, and puts their tools first.
use_conda_packages() {
  local prefix=$1/packages conda
  if ! cmp -s environment.yml "$prefix/environment.yml"; then
    if ! conda=$(type -P "${MAMBA_EXE:-micromamba}" || type -P mamba || type -P "${CONDA_EXE:-conda}"); then
      echo "--conda needs micromamba, mamba or conda, and none is on the PATH." >&2
      return 1
    fi
    echo "Nearwalk will install the packages of environment.yml in $prefix." >&2
    rm -rf "$1" # What was built with the earlier packages goes with them.
    CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$conda" env create -q -p "$prefix" -f environment.yml >&2 || return 1
    cp environment.yml "$prefix"
  fi
  # Another environment may be active, and its flags would lead to its own libraries.
  unset CFLAGS CPPFLAGS CXXFLAGS
  export PATH=$prefix/bin:$PATH CC=$prefix/bin/gcc CXX=$prefix/bin/g++ LDFLAGS=-Wl,-rpath,$prefix/lib
  export CONDA_PREFIX=$prefix CMAKE_PREFIX_PATH=$prefix PKG_CONFIG_PATH=$prefix/lib/pkgconfig:$prefix/share/pkgconfig
}

# As many compilers as there are cores, if each can have 2 GB, unless CMAKE_BUILD_PARALLEL_LEVEL says how many.
build_jobs() {
  if [[ -n ${CMAKE_BUILD_PARALLEL_LEVEL:-} ]]; then
    echo "$CMAKE_BUILD_PARALLEL_LEVEL"
    return
  fi
  awk -v cores="$(nproc)" '/^MemAvailable:/ { fit = int($2 / 2000000); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo
}
