// Must not compile, and must say why.
#include <vector>

#include "puppi/weighter.hpp"

int main() { puppi::PuppiWeighter{}(std::vector<puppi::Particle>(1)); }
