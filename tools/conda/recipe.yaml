# A conda package of this checkout: rattler-build build -r tools/conda/recipe.yaml -c conda-forge
package:
  name: puppi
  version: "1.1.0"

source:
  path: ../..

build:
  script:
    - tools/conda/install.sh -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_PREFIX_PATH=$PREFIX
      -DPUPPI_BUILD_PROGRAM=ON -DCMAKE_UNITY_BUILD=ON
    - $PYTHON -m pip install . --no-deps --no-build-isolation

requirements:
  build: ["${{ compiler('cxx') }}", cmake, ninja]
  host: [cli11, delphes 3.5.1.*, fastjet-cxx-devel, libiconv, nanobind, pip, python,
         root_base, scikit-build-core, tomlplusplus, zlib, zstd]
  run: [backports.zstd, delphes 3.5.1.*, numpy]

tests:
  - python:
      imports: [puppi]
  - script: ["puppi --version | grep -F $PKG_VERSION", examples/delphes/quickstart.sh]
    files:
      source: [examples/delphes/]

about:
  summary: Pileup per particle identification, with its program, Python package and Delphes module
  license: MIT
  license_file: LICENSE
