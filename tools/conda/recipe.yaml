# Two conda packages from this checkout: rattler-build build -r tools/conda/recipe.yaml -c conda-forge
context:
  version: "1.0.0"
  delphes_version: "3.5.1"

recipe:
  name: puppi
  version: ${{ version }}

source:
  path: ../..

outputs:
  - package:
      name: puppi
    build:
      script:
        - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX -DBUILD_TESTING=OFF
          -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_UNITY_BUILD=ON -DPUPPI_REQUIRE_FASTJET=ON
        - cmake --build build --target install
        - $PYTHON -m pip install . --no-deps --no-build-isolation
    requirements:
      build: &tools
        - ${{ compiler('cxx') }}
        - cmake
        - ninja
      host: [cli11, fastjet-cxx-devel, nanobind, pip, python >=3.11, scikit-build-core >=1.0,
             tomlplusplus, zlib, zstd]
      run: [numpy >=1.24, backports.zstd]
    tests:
      - script:
          - puppi --version | grep -F ${{ version }}
          - python -c "import puppi; assert puppi.weights([5.], [0.], [0.], [1], n_pileup=0) == 1"

  - package:
      name: puppi-delphes
    build:
      script:
        - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX -DBUILD_TESTING=OFF
          -DCMAKE_INSTALL_LIBDIR=lib -DPUPPI_BUILD_PROGRAM=OFF -DPUPPI_WITH_FASTJET=OFF
        - cmake --build build --target PuppiDelphes
        - cmake --install build --component delphes
    requirements:
      build: *tools
      host: ["delphes ${{ delphes_version }}.*", root_base, tomlplusplus]
      run: ["delphes ${{ delphes_version }}.*"]
    tests:
      - script:
          - examples/delphes/quickstart.sh
        files:
          source: [examples/delphes/]

about:
  summary: Pileup per particle identification
  license: MIT
  license_file: LICENSE
