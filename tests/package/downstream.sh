#!/usr/bin/env bash
# Usage: downstream.sh ROUTE VERSION WITH_FASTJET INITIAL_CACHE
# Builds and runs a user's project, which gets the library by the given route.
set -euo pipefail

route=$1 version=$2 with_fastjet=$3 settings=$4
here=$(cd "$(dirname "$0")" && pwd)
source=$(cd "$here/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
  echo "$1"
  exit 1
}

need() {
  if ! command -v "$1" >/dev/null; then
    echo "skipped: $1 is not installed"
    exit 77
  fi
}

configure_library() {
  "$CMAKE" -C "$settings" -S "$source" -B library -DBUILD_TESTING=OFF -DPUPPI_BUILD_PROGRAM=OFF \
    -DCMAKE_INSTALL_PREFIX="$work/installed" "$@"
}

install_and_move() {
  configure_library "$@"
  "$CMAKE" --build library --target install >/dev/null
  mv installed moved
  rm -rf library
  if grep -rlF --exclude=puppi.pc -e "$work" -e "$source/" moved; then
    fail "these files hold an absolute path"
  fi
}

# compile_by_pkg_config PREFIX FLAG...
compile_by_pkg_config() {
  local -x PKG_CONFIG_PATH=$1/share/pkgconfig
  pkg-config --exact-version="$version" puppi
  pkg-config --cflags puppi | xargs "$CXX" -std=c++17 "$here/downstream/weights.cpp" "${@:2}"
}

configure() {
  "$CMAKE" -C "$settings" -S "$here/downstream" -B user -DVERSION="$version" "$@"
}

build_and_run() {
  configure "$@"
  "$CMAKE" --build user --target run
}

case $route in
  find_package)
    install_and_move
    build_and_run -DROUTE=find_package -DJETS="$with_fastjet" -DCOMPILED=ON -Dpuppi_ROOT="$work/moved"
    rm -rf user
    if configure -DROUTE=find_package -Dpuppi_ROOT="$work/moved" -DVERSION=99 >log 2>&1; then
      fail "version 99 was accepted"
    fi
    grep -F "version: $version" log
    rm -rf user
    configure -DROUTE=find_package -Dpuppi_ROOT="$work/moved" -DVERSION=0.1 -DJETS="$with_fastjet"
    ;;
  add_subdirectory)
    build_and_run -DROUTE=add_subdirectory -DJETS="$with_fastjet" -DLOCATION="$source"
    ;;
  fetch_content)
    need git
    # A repository of the files as they are now, so that this also works in an unpacked archive.
    mkdir repository
    cp -R "$source"/{CMakeLists.txt,LICENSE,cmake,include} repository
    git -C repository init -q
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false \
      commit -qm test
    git -C repository branch -M main
    build_and_run -DROUTE=fetch_content -DLOCATION="file://$work/repository"
    ;;
  pkg_config)
    need pkg-config
    install_and_move
    compile_by_pkg_config "$work/moved" -o weights
    ./weights "$version"
    ;;
  linked_pkg_config)
    need pkg-config
    configure_library
    "$CMAKE" --install library --prefix "other prefix" >/dev/null
    mkdir -p view/include view/share/pkgconfig
    ln -s "$work/other prefix/share/pkgconfig/puppi.pc" view/share/pkgconfig
    compile_by_pkg_config "$work/view" -M | grep -F 'other\ prefix/include/puppi/puppi.hpp'
    ;;
  without_fastjet)
    hidden=(-DCMAKE_DISABLE_FIND_PACKAGE_fastjet=ON -DFASTJET_CONFIG_EXECUTABLE=OFF)
    install_and_move "${hidden[@]}"
    build_and_run -DROUTE=optional_component -Dpuppi_ROOT="$work/moved" "${hidden[@]}"
    if configure -DROUTE=find_package -DJETS=ON >log 2>&1; then fail "FastJet was not missed"; fi
    grep -F "nor fastjet-config was found" log
    ;;
  toml)
    install_and_move -DCMAKE_DISABLE_FIND_PACKAGE_tomlplusplus=ON
    configure -DROUTE=toml -Dpuppi_ROOT="$work/moved"
    "$CMAKE" --build user --target tuned
    user/tuned "$source/tests/cli/data/edited.toml"
    if configure -DROUTE=toml -DCMAKE_DISABLE_FIND_PACKAGE_tomlplusplus=ON >log 2>&1; then
      fail "toml++ was not missed"
    fi
    grep -F "toml++ 3 was not found" log
    ;;
  *) fail "no such route: $route" ;;
esac
