# Delphes with ROOT and Pythia, and all that it takes to build puppi beside it.
name: puppi
channels: [conda-forge]
dependencies:
  - delphes=3.5.1
  - cxx-compiler
  - cmake
  - ninja
  - tomlplusplus
  - fastjet-cxx-devel
  - fastjet-contrib-devel
