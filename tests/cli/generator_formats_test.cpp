#include <cmath>
#include <tuple>

#include "io/collisions.hpp"
#include "reading.hpp"

using namespace puppi;
using namespace puppi::test;

TEST_CASE("PU14 events are single collisions") {
  const std::string clean = sample("two_events.pu14");
  for (const std::string& text :
       {clean, replaced(clean, "\n", " \r\n\r\n"), replaced(clean, " ", "\t"),
        replaced(clean, "end", "END"),
        "# px, py, pz, m, id\n# cuts on pt eta phi\n" + clean.substr(clean.find('\n'))}) {
    const auto events = read_events(text);
    REQUIRE(events.size() == 2);
    REQUIRE(events[0].particles.size() == 3);
    CHECK(events[0].particles[0].pt == 5);
    CHECK(events[0].particles[0].mass == 0.1396);
    CHECK(events[0].particles[1].eta == Approx(std::log(2)));
    CHECK(events[1].particles.at(0).pdg_id == 1000010020);
    CHECK(events[1].event_cells == "1,");
    CHECK(events[1].pileup_collisions.value() == 0);
  }
}

TEST_CASE("contrib text gives collisions and charges") {
  const std::string text = sample("three_collisions.dat");
  const auto events = read_events(text + text);
  REQUIRE(events.size() == 2);
  const io::Event& event = events[1];
  REQUIRE(event.particles.size() == 4);
  CHECK(event.pileup_collisions.value() == 2);
  CHECK(event.particles[0].mass == Approx(12));
  CHECK(event.sources[1].vertex == 0);
  CHECK(event.sources[3].vertex == 2);
  CHECK_FALSE(event.sources[1].charged.value());
  CHECK(event.sources[2].charged.value());

  const auto bare = read_events("3 4 0 5\n0 1 0 1\n");
  CHECK(bare.at(0).particles.size() == 2);
  CHECK_FALSE(bare[0].pileup_collisions.has_value());
}

TEST_CASE("HepMC gives status 1 only, in each event's own units, with every event once") {
  const std::string clean = sample(GENERATE("mixed_units.hepmc2", "mixed_units.hepmc3"));
  const std::string no_footer = clean.substr(0, clean.rfind("HepMC::"));
  for (const std::string& text : {clean, clean + "\n\n", no_footer, replaced(clean, "\n", "\r\n"),
                                  no_footer.substr(0, no_footer.size() - 1)}) {
    const auto events = read_events(text);
    REQUIRE(events.size() == 2);
    REQUIRE(events[0].particles.size() == 2);
    CHECK(events[0].particles[0].pt == Approx(5));
    CHECK(events[0].particles[0].mass == Approx(12));
    CHECK(events[0].particles[1].pt == Approx(10));
    CHECK(events[0].particles[1].pdg_id == 22);
    CHECK(events[0].event_cells == "0,41,0.25,");
    REQUIRE(events[1].particles.size() == 1);
    CHECK(events[1].particles[0].pt == Approx(7));
  }
  CHECK(read_events(clean + clean).size() == 4);
}

TEST_CASE("HepMC2 vertex weights are passed over, also on a vertex that no particle enters") {
  const std::string weighted =
      replaced(sample("mixed_units.hepmc2"), "V -2 0 0 0 0 0 0 1 0", "V -2 0 0 0 0 0 0 1 1 0.5");
  CHECK(read_events(weighted)[0].particles.size() == 2);
  CHECK_THROWS_WITH(read_events(replaced(weighted, "2 0 0 -2 0", "2 0 0 0 0")),
                    ContainsSubstring("a vertex that no particle enters"));
}

TEST_CASE("a HepMC file that is cut anywhere is refused, or its reader says that it may be") {
  const std::string text = sample(GENERATE("mixed_units.hepmc2", "mixed_units.hepmc3"));
  for (std::size_t size = 0; size < text.rfind("END_EVENT"); ++size) {
    INFO(size);
    try {
      io::EventReader reader(io::memory_source(text.substr(0, size)), "in");
      // Whole events only.
      for (std::size_t expected = 2; const auto event = reader.next(); --expected) {
        CHECK(event->particles.size() == expected);
      }
      CHECK(reader.notes().size() == 1);
    } catch (const io::FileError& error) {
      CHECK_THAT(error.what(), ContainsSubstring("in:"));
    }
  }
}

TEST_CASE("a damaged generator file is refused with its line and the cause") {
  const std::string pu14 = sample("two_events.pu14");
  const std::string contrib = sample("three_collisions.dat");
  const std::string v2 = sample("mixed_units.hepmc2");
  const std::string v3 = sample("mixed_units.hepmc3");
  const std::vector<std::pair<std::string, const char*>> cases = {
      {pu14 + "1 0 0 0 22\n", "in:9: the PU14 event from line 9 has no 'end'"},
      {pu14 + "end\n", "in:9: the event has no final-state particle"},
      {replaced(pu14, "1.5", "nan"), "in:3: pz is 'nan'"},
      {replaced(pu14, "1.5 ", ""), "in:3: a PU14 line is"},
      {replaced(pu14, "3 4 0", "3 x 0"), "in:2: "},
      {replaced(pu14, "1000010020", "10000100200"), "in:6: pdg_id is '10000100200'"},
      {replaced(contrib, "#END\n", ""), "in:8: the event from line 2 has no '#END'"},
      {replaced(contrib, "-211  -1", "-211"), "in:6: every line must be"},
      {"#PTRAPPHI\n" + contrib, "in:1: only px py pz E"},
      {"25 1.5 0.3 0.14\n", "in:1: E is less than the momentum"},
      {replaced(v3, "7 0 1", "7 0 2"), "in:15: the event has no final-state particle"},
      {replaced(v3, "MEV", "KEV"), "in:5: the momentum unit is 'KEV'"},
      {replaced(v3, "6000", "6o00"), "in:14: px is '6o00'"},
      {replaced(v3, "[1,2]\n", "[1,99]\n"), "in:10: the event has no particle 99"},
      {replaced(v3, "E 41 2 6", "E 41 2 7"), "in:4: the event has 6 particles but announces 7"},
      {replaced(v3, "E 41 2 6", "E 41 2 2000000"), "in:4: the event has more than the limit"},
      {replaced(v3, "Asciiv3", "IO_Ascii"), "in:2: 'HepMC::IO_Ascii-START_EVENT_LISTING'"},
      {replaced(v2, "V -1 0 0 0 0 0 2 3 0\n", ""), "in:6: the particle comes before any vertex"},
      {replaced(v2, "0 0 -2 0", "0 0 0 0"), "in:3: some final-state particles leave a vertex"},
      {v2 + v3, "in:22: the format changes"},
  };
  for (const auto& [text, message] : cases) CHECK_THAT(refusal(text), ContainsSubstring(message));
}

TEST_CASE("other people's files read with their known counts") {
  PUPPI_SKIP_WITHOUT_SHARED();
  const std::vector<std::tuple<std::string, std::size_t, std::size_t>> files = {
      {"cms-pfnano.csv.gz", 10, 18197},
      {"lhc14-pythia8-4C-dijet50-nev20.pu14.gz", 20, 8596},
      {"lhc14-pythia8-4C-minbias-nev100.pu14.gz", 100, 15062},
      {"Pythia-Zp2jets-lhc-pileup-1ev.dat", 1, 3109},
      {"sk_example_HS.hepmc.zst", 25, 9380},
      {"sk_example_PU.hepmc.zst", 100, 20273},
      {"last_event_issue.hepmc", 1, 556},
      {"pythia6.dat", 1, 24},
  };
  for (const auto& [name, events, particles] : files) {
    INFO(name);
    const auto collisions = io::read_collisions(shared_path("public/" + name));
    std::size_t total = 0;
    for (const sim::Collision& collision : collisions) total += collision.size();
    CHECK(collisions.size() == events);
    CHECK(total == particles);
  }
  io::EventReader contrib(shared_path("public/Pythia-Zp2jets-lhc-pileup-1ev.dat"));
  CHECK(contrib.next().value().pileup_collisions.value() == 20);
}
