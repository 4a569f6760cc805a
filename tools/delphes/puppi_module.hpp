// A Delphes module for PUPPI, which can stand in for RunPUPPI: see docs/delphes.md.
// It has guards, as rootcling refuses the usual pragma in a header that it embeds.
#ifndef PUPPI_DELPHES_MODULE_HPP
#define PUPPI_DELPHES_MODULE_HPP

#include <memory>

#include <classes/DelphesModule.h>

/// Outside the namespace, as a card names a module by its class.
class PuppiModule : public DelphesModule {
 public:
  PuppiModule();
  ~PuppiModule() override;

  void Init() override;
  void Process() override;
  void Finish() override;

 private:
  // Hidden, so that ROOT's interpreter need not read the library when it loads the dictionary.
  struct State;
  std::unique_ptr<State> state_;  //! Not streamed.

  ClassDefOverride(PuppiModule, 0)
};

#endif
