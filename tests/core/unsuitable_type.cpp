// Must not compile, and must say why.
#include <vector>

#include "puppi/weighter.hpp"

struct NoAdaptor {
  double pt;
};

int main() { puppi::PuppiWeighter{}(std::vector<NoAdaptor>(1), 1); }
