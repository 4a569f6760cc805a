// Prints the weights that tests/learned/released_test.cpp holds a numbered model to.
// Compile it with the headers of the model's release: see tests/learned/data/README.md.
#include <cmath>
#include <iostream>
#include <string>

#include "learned/stored_events.hpp"
#include "puppi/learned.hpp"

int main(int argc, char* argv[]) {
  if (argc != 2) {
    std::cerr << "Usage: write_weights learned_vN\n";
    return 2;
  }
  const std::string model = argv[1];
  for (const puppi::test::StoredEvent& whole : puppi::test::stored_events()) {
    for (const puppi::test::View& view : puppi::test::views) {
      const puppi::test::StoredEvent event = view.of(whole);
      for (const std::string& name : {model, model + "_met"}) {
        const auto weighter = puppi::LearnedWeighter::by_name(name);
        const puppi::Result result = weighter(event.particles, 0, event.options());
        std::cout << event.name << ' ' << view.name << ' ' << name;
        for (const double weight : result.weights)
          std::cout << ' ' << std::round(weight * 1e5) / 1e5;
        std::cout << '\n';
      }
    }
  }
}
