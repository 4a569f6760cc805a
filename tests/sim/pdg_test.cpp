#include "puppi/sim/pdg.hpp"

#include <limits>
#include <utility>
#include <vector>

#include "support/catch.hpp"

using namespace puppi::sim;

TEST_CASE("charges follow the PDG numbering scheme") {
  const std::vector<std::pair<int, int>> three_charges = {
      {1, -1},         {6, 2},          {11, -3},        {15, -3},         {12, 0},
      {21, 0},         {22, 0},         {24, 3},         {37, 3},          {111, 0},
      {211, 3},        {130, 0},        {310, 0},        {311, 0},         {321, 3},
      {411, 3},        {421, 0},        {431, 3},        {511, 0},         {521, 3},
      {541, 3},        {100443, 0},     {9000211, 3},    {2212, 3},        {2112, 0},
      {2224, 6},       {3122, 0},       {3112, -3},      {3222, 3},        {3312, -3},
      {3334, -3},      {4122, 3},       {5132, -3},      {2203, 4},        {1000024, 3},
      {1000022, 0},    {2000011, -3},   {1000612, 3},    {1009213, 3},     {1000993, 0},
      {4900211, 0},    {9940003, 0},    {9900041, 6},    {0, 0},           {1000010020, 3},
      {1000020040, 6}, {1000000010, 0}, {1010010030, 3}, {1000822080, 246}};
  for (const auto& [id, charge] : three_charges) {
    CAPTURE(id);
    CHECK(three_charge(id) == charge);
    CHECK(three_charge(-id) == -charge);
    CHECK(is_charged(id) == (charge != 0));
  }
  static_assert(three_charge(std::numeric_limits<int>::min()) == 0);
  static_assert(three_charge(std::numeric_limits<int>::max()) == 0);
}

TEST_CASE("neutrinos and their like are invisible") {
  for (const int id : {12, -14, 16}) CHECK((is_neutrino(id) && is_invisible(id)));
  for (const int id : {1000022, -1000012, 52}) CHECK((!is_neutrino(id) && is_invisible(id)));
  for (const int id : {0, 11, 22, 130, 2112, 3312, 1000024}) CHECK_FALSE(is_invisible(id));
}
