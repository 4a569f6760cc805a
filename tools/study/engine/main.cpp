// The study's engine. It stays alive between requests, so that the pileup is read only once.
//
// A request is a few lines on standard input that describe events and methods (Request::read), and
// then one that acts on them (Server::act). The reply is any tables, then "done" or "error CAUSE".
#include <fastjet/ClusterSequence.hh>
#include <fastjet/Error.hh>

#include <cstddef>
#include <cstdint>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "io/collisions.hpp"
#include "io/config_file.hpp"
#include "io/output_file.hpp"
#include "measure.hpp"
#include "methods.hpp"
#include "puppi/presets.hpp"
#include "puppi/validate.hpp"
#include "request.hpp"
#include "words.hpp"

namespace puppi::study {
namespace {

std::vector<sim::Collision> read_source(const Source& source) {
  auto all = io::read_collisions(source.path, source.first + source.step * source.most);
  std::vector<sim::Collision> chosen;
  for (std::size_t i = source.first; i < all.size(); i += source.step) {
    chosen.push_back(std::move(all[i]));
  }
  if (chosen.empty()) throw io::FileError(source.path, "has too few events");
  return chosen;
}

/// The paper's two regions meet where its tracker ends, so they move with the tracker.
Config paper_for(const sim::DetectorConfig& detector) {
  Config config = presets::paper();
  const double edge = detector.tracker_max_abs_eta;
  config.regions[0].max_abs_eta = config.regions[1].min_abs_eta = edge;
  if (edge > 0) return config;
  config.regions.erase(config.regions.begin());
  return without_vertices(config);
}

/// Reads "PATH PRESET_OR_FILE", then a cut and a slope for each region, or for none.
void write_config(Words& words, const sim::DetectorConfig& detector) {
  const std::string path = words.next();
  const std::string base = words.next();
  Config config = base == "paper" ? paper_for(detector) : load_config(base);
  for (Region& region : config.regions) {
    if (words.empty()) break;
    region.pt_cut = words.next<double>();
    region.pt_cut_per_pileup = words.next<double>();
  }
  validate(config);
  io::OutputFile file{path};
  file.write(io::config_to_toml(config));
  file.commit();
}

class Server {
 public:
  /// False if the line is not an action.
  bool act(const std::string& action, Words& words, const Request& request) {
    if (action == "measure") {
      const Simulation events = simulate(request);
      std::cout << "events " << events.hard.size() << std::endl;
      const auto tick = [] { std::cout << "tick" << std::endl; };
      for (const Table& table :
           measure(events, request.methods, request.radii, request.trim, tick)) {
        table.write(std::cout);
      }
    } else if (action == "list_particles") {
      list_particles(simulate(request)).write(std::cout);
    } else if (action == "describe_detector") {
      const sim::DetectorConfig detector = sim::Detector{request.detector}.config();
      Table table{"detector", "tracker_max_abs_eta max_abs_eta"};
      table.add_row({detector.tracker_max_abs_eta, detector.max_abs_eta});
      table.write(std::cout);
    } else if (action == "write_config") {
      write_config(words, request.detector);
    } else {
      return false;
    }
    return true;
  }

 private:
  Simulation simulate(const Request& request) {
    Simulation simulation{{}, &overlay(request), request.n_pileup, sim::Detector{request.detector}};
    for (const Source& source : request.hard) {
      auto known = hard_.find(source);
      if (known == hard_.end()) known = hard_.emplace(source, read_source(source)).first;
      simulation.hard.insert(simulation.hard.end(), known->second.begin(), known->second.end());
    }
    return simulation;
  }

  const sim::Overlay& overlay(const Request& request) {
    const std::pair key{request.pileup, request.detector.seed};
    const auto known = overlays_.find(key);
    if (known != overlays_.end()) return known->second;
    const sim::OverlayConfig config{0, false, key.second};
    return overlays_.emplace(key, sim::Overlay{read_source(key.first), config}).first->second;
  }

  std::map<Source, std::vector<sim::Collision>> hard_;
  std::map<std::pair<Source, std::uint64_t>, sim::Overlay> overlays_;
};

void serve() {
  Server server;
  Request request;
  for (std::string line; std::getline(std::cin, line);) {
    Words words{line};
    const std::string first = words.next();
    if (server.act(first, words, request)) {
      std::cout << "done" << std::endl;
      request = {};
    } else {
      request.read(first, words);
    }
  }
}

}  // namespace
}  // namespace puppi::study

int main() {
  fastjet::ClusterSequence::set_fastjet_banner_stream(&std::cerr);
  fastjet::Error::set_print_errors(false);
  try {
    puppi::study::serve();
    return 0;
  } catch (const std::exception& error) {
    std::cout << "error " << error.what() << std::endl;
  } catch (const fastjet::Error& error) {
    std::cout << "error FastJet: " << error.message() << std::endl;
  }
  return 1;
}
