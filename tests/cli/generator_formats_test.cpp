#include <cmath>
#include <filesystem>
#include <tuple>

#include "read_collisions.hpp"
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

TEST_CASE("HEPEVT and Les Houches text give status 1 only") {
  const std::string text = GENERATE(
      sample("two_events.hepevt"), sample("two_events.lhe"),
      std::string("3\n2 111 2 3 3 4 0 .135\n1 2212 0 0 -3 4 0 12\n1 22 0 0 6 8 0 0\n"
                  "1\n1 22 0 0 0 7 0 0\n"),
      std::string("0 2\n1 2212 0 0 0 0 -3 4 0 13 12 1 2 3 4\n1 22 0 0 0 0 6 8 0 10 0 1 2 3 4\n"
                  "1 1\n1 22 0 0 0 0 0 7 0 7 0 1 2 3 4\n"));
  const auto events = read_events(text);
  REQUIRE(events.size() == 2);
  REQUIRE(events[0].particles.size() == 2);
  CHECK(events[0].particles[0].pt == Approx(5));
  CHECK(events[0].particles[0].mass == Approx(12));
  CHECK(events[0].particles[1].pdg_id == 22);
  CHECK(events[1].particles.at(0).pt == Approx(7));
}

TEST_CASE("odd files give their photon and their pion") {
  std::vector<std::string> texts;
  for (const auto& file :
       std::filesystem::directory_iterator(source_path("tests/cli/data/cases"))) {
    texts.push_back(file_text(file.path().string()));
  }
  REQUIRE(texts.size() == 9);
  const std::string v2 = sample("cases/vertex_without_parents.hepmc2");
  const std::string v3 = sample("cases/log_after_last_event.hepmc3");
  const std::string log =
      " *-- Generator --*\n no id p_x p_y p_z e m\n 1 22 1 0 0 1 0\nP is for pion\n";
  texts.insert(texts.end(),
               {replaced(v2, "E 0 0 0 0 0 0 0 1", "E 0 0 0 0 0 0 0 2"),
                replaced(v2, "E 0 0 0 0 0 0 0 1", "E 0 0 0 0 0 0 0 0"),
                replaced(v2, "IO_GenEvent", "Asciiv3"), log + v2 + log, log + v3 + log,
                replaced(v3, "[1,2]", "[1,99]"), replaced(v3, "P 4 -1", "P 7 -9"),
                replaced(v3, "HepMC::Asciiv3-END", "1 event done\nHepMC::Asciiv3-END"),
                replaced(sample("cases/six_columns_and_weight.pu14"), "end", "99 0 0 0 21 -1\nend"),
                sample("cases/five_columns.dat") + "#END\n"});
  for (const std::string& text : texts) {
    INFO(text);
    std::vector<std::pair<double, int>> found;
    for (const io::Event& event : read_events(text)) {
      for (const Particle& p : event.particles) found.emplace_back(p.pt, p.pdg_id);
    }
    CHECK(found == std::vector<std::pair<double, int>>{{5, 22}, {10, 211}});
  }
}

TEST_CASE("Sherpa's HEPEVT text has three lines for each particle") {
  const std::string text = file_text(source_path("tests/field/sherpa.hepevt"));
  std::vector<double> found;
  for (const io::Event& event : read_events(text)) {
    found.push_back(static_cast<double>(event.particles.size()));
    double& sum = found.emplace_back();
    for (const Particle& p : event.particles) sum += p.pt;
  }
  CHECK_THAT(found,
             Catch::Matchers::Approx(std::vector{134.0, 266.09, 240.0, 543.12}).margin(0.01));
  CHECK_THAT(refusal(text.substr(0, text.rfind("\n ", text.size() - 3))),
             ContainsSubstring("truncated"));
}

TEST_CASE("collisions that were merged into one HepMC event are told apart by their beams") {
  const auto vertices = [](const std::string& text) {
    std::vector<int> found;
    for (const io::Event& event : read_events(text)) {
      for (const io::ParticleSource& source : event.sources) found.push_back(source.vertex);
      found.push_back(static_cast<int>(event.n_pileup().value()));
    }
    return found;
  };
  CHECK(vertices(file_text(source_path("tests/field/merged_pileup.hepmc3"))) ==
        vertices(file_text(source_path("tests/field/merged_pileup.csv"))));

  // A pion from a displaced decay; an elastic collision, whose beams never meet; a pion.
  const std::string v3 = sample("merged.hepmc3");
  const std::string v2 = sample("merged.hepmc2");
  CHECK(vertices(v3) == std::vector{0, 1, 1, 2, 2});
  CHECK(vertices(replaced(v2, "P 1", "P 200001")) == std::vector{0, 1, 1, 2, 2});
  CHECK(vertices(v2) == std::vector{0, 1, 1, 2, 2});
  CHECK(vertices(replaced(v3, "U GEV MM", "U GEV MM\nA 0 signal_process_vertex -5")) ==
        std::vector{1, 2, 2, 0, 2});
  CHECK(vertices(replaced(v2, "E 0 0 0 0 0 0 0 5", "E 0 0 0 0 0 0 -5 5")) ==
        std::vector{1, 2, 2, 0, 2});
}

TEST_CASE("merged collisions that cannot be told apart are warned of, and lone decays are not") {
  const auto notes = [](const std::string& text) {
    io::EventReader reader = reader_of(text);
    CHECK(reader.next().value().n_pileup() == 0.0);
    return io::join(reader.notes());
  };
  const auto two_vertices = [](const std::string& second_position) {
    std::string text = "HepMC::Asciiv3-START_EVENT_LISTING\nE 0 2 60\nV -1 0 []\n";
    text += "V -2 0 [] @ " + second_position + " 0\n";
    for (int i = 1; i <= 60; ++i) {
      text += "P " + std::to_string(i) + (i <= 35 ? " -1" : " -2") + " 211 1 0 0 1 0 1\n";
    }
    return text;
  };
  CHECK_THAT(notes(two_vertices("0.01 0 30")), ContainsSubstring("several collisions"));
  CHECK(notes(two_vertices("2 0 30")).empty());

  const std::string beam = "3 2212 0 0 0 0 0 0 7000 7000 1\n";
  const std::string pion = "1 211 1 2 0 0 1 0 0 1 0\n";
  CHECK(notes("E 0 3\n" + beam + beam + pion).empty());
  CHECK_THAT(notes("E 0 5\n" + beam + beam + beam + beam + pion),
             ContainsSubstring("several collisions"));
}

// Delphes 3.5.1's hepmc2pileup made it from with_empty_events.hepmc2.
TEST_CASE("a pileup file of Delphes gives the particles that it was made from") {
  const std::string bytes = sample("with_empty_events.pileup");
  const auto expected = read_events(sample("with_empty_events.hepmc2"));
  const auto events = read_events(bytes);
  REQUIRE(events.size() == expected.size());
  for (std::size_t k = 0; k < events.size(); ++k) {
    REQUIRE(events[k].particles.size() == expected[k].particles.size());
    for (std::size_t i = 0; i < events[k].particles.size(); ++i) {
      const Particle& p = events[k].particles[i];
      const Particle& e = expected[k].particles[i];
      CHECK(p.pdg_id == e.pdg_id);
      CHECK_THAT((std::vector{p.pt, p.eta, p.phi, p.mass}),
                 Catch::Matchers::Approx(std::vector{e.pt, e.eta, e.phi, e.mass}).margin(1e-3));
    }
  }
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK(refusal(bytes.substr(0, size)) != "accepted");
  }
  CHECK_THAT(refusal(bytes.substr(0, 60)),
             ContainsSubstring("in: Delphes's pileup file is truncated at collision"));
}

TEST_CASE("PU14 may have a weight and vertices") {
  const auto events = read_events("weight 2\n1 0 0 0 22 0\n2 0 0 0 22 1\nend\nend\n");
  CHECK(events.at(0).event_cells == "0,2,");
  CHECK(events[0].sources.at(1).vertex == 1);
  CHECK(events[0].n_pileup().value() == 1);
  CHECK(events.at(1).event_cells == "1,,");
}

TEST_CASE("an empty event is an event in every format") {
  const std::string v2 = "E 0 0 0 0 0 0 0 0 0 0 0 0\n";
  const std::string lhe = "<event>\n0 1 1 0 0 0\n</event>\n";
  const std::vector<std::string> texts = {
      "end\n1 0 0 0 22\nend\nend\n",
      "#END\n#SUBSTART\n1 0 0 1 22\n#END\n#SUBSTART\n#END\n",
      "event,npu,pt,eta,phi,origin\n0,,,,,\n1,5,1,0,0,leading\n2,5,NaN,NaN,NaN,NaN\n",
      ("HepMC::Asciiv3-START_EVENT_LISTING\nE 0 0 0\nE 1 0 1\nP 1 0 22 1 0 0 1 0 1\nE 2 0 0\n"
       "HepMC::Asciiv3-END_EVENT_LISTING\n"),
      "HepMC::IO_GenEvent-START_EVENT_LISTING\n" + v2 +
          "E 1 0 0 0 0 0 0 1 0 0 0 0\nV -1 0 0 0 0 0 0 1 0\nP 1 22 1 0 0 1 0 1 0 0 0 0\n" + v2 +
          "HepMC::IO_GenEvent-END_EVENT_LISTING\n",
      "E 0 0\nE 1 1\n1 22 0 0 1 0 0 0\nE 2 0\n",
      "0\n1\n1 22 0 0 1 0 0 0\n0\n",
      "<LesHouchesEvents>\n" + lhe +
          "<event>\n1 1 1 0 0 0\n22 1 0 0 0 0 1 0 0 1 0 0 9\n</event>\n" + lhe};
  for (const std::string& text : texts) {
    INFO(text);
    std::vector<std::size_t> sizes;
    for (const io::Event& event : read_events(text)) sizes.push_back(event.particles.size());
    CHECK(sizes == std::vector<std::size_t>{0, 1, 0});
  }
}

TEST_CASE("a file that is cut at any byte is refused, or gives whole events only") {
  const std::string name =
      GENERATE("mixed_units.hepmc2", "mixed_units.hepmc3", "two_events.lhe", "two_events.hepevt",
               "two_events.pu14", "three_collisions.dat", "cases/six_columns_and_weight.pu14",
               "cases/vertex_without_parents.hepmc2", "cases/vertex_never_written.hepmc3");
  const std::string text = sample(name);
  const auto whole = read_events(text);
  const bool has_footer = name.find("hepmc") != std::string::npos || name == "two_events.lhe";
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    INFO(name << " cut to " << size);
    try {
      io::EventReader reader = reader_of(text.substr(0, size));
      for (std::size_t i = 0; const auto event = reader.next(); ++i) {
        REQUIRE(event->particles.size() == whole.at(i).particles.size());
        CHECK(event->particles.back().mass == whole[i].particles.back().mass);
      }
      if (has_footer) CHECK_FALSE(reader.notes().empty());
    } catch (const io::FileError& error) {
      CHECK_THAT(error.what(), ContainsSubstring("in:"));
    }
  }
  io::EventReader table = reader_of("event,eta,phi,pt\n1,0,0,12");
  CHECK(table.next().value().particles.at(0).pt == 12);
  CHECK_THAT(table.notes().at(0), ContainsSubstring("may have been cut short"));
}

TEST_CASE("a damaged generator file is refused with its line and the cause") {
  const std::string pu14 = sample("two_events.pu14");
  const std::string contrib = sample("three_collisions.dat");
  const std::string v2 = sample("mixed_units.hepmc2");
  const std::string v3 = sample("mixed_units.hepmc3");
  const std::vector<std::pair<std::string, const char*>> cases = {
      {pu14 + "1 0 0 0 22\n", "in:9: the PU14 event from line 9 has no 'end'"},
      {replaced(pu14, "1.5", "nan"), "in:3: pz is 'nan'"},
      {replaced(pu14, "1.5 ", ""), "in:3: every line must be"},
      {replaced(pu14, "3 4 0", "3 x 0"), "in:2: "},
      {replaced(pu14, "1000010020", "10000100200"), "in:6: pdg_id is '10000100200'"},
      {replaced(contrib, "#END\n", ""), "in:8: the event from line 2 has no '#END'"},
      {replaced(contrib, "-211  -1", "-211"), "in:6: every line must be"},
      {"#PTRAPPHI\n" + contrib, "in:1: only px py pz E"},
      {"25 1.5 0.3 0.14\n", "in:1: E is less than the momentum"},
      {"0.1 0 0 0.938 2212\n", "in:1: the PU14 event from line 1 has no 'end'"},
      {"weight 1\n1 0 0 0 22 0\nweight 1\n", "in:3: the event has a second weight"},
      {replaced(v2, "P 5 2212", "p 5 2212"), "in:12: the vertex above has fewer particles"},
      {replaced(v2, "E 42", "e 42"), "in:15: the units come after"},
      {"E 1 1\n1 22 0 0 0 0 0 7 0 7\n", "in:2: the particles of HEPEVT text must have"},
      {replaced(v3, "MEV", "KEV"), "in:5: the momentum unit is 'KEV'"},
      {replaced(v3, "6000", "6o00"), "in:14: px is '6o00'"},
      {replaced(v3, "E 41 2 6", "E 41 2 7"), "in:4: the event has 6 particles but announces 7"},
      {replaced(v3, "E 41 2 6", "E 41 2 2000000"), "in:4: the event has more than the limit"},
      {replaced(v3, "Asciiv3", "IO_Ascii"), "in:2: 'HepMC::IO_Ascii-START_EVENT_LISTING'"},
  };
  for (const auto& [text, message] : cases) CHECK_THAT(refusal(text), ContainsSubstring(message));
}

TEST_CASE("other people's files read with their known counts") {
  PUPPI_SKIP_WITHOUT_SHARED();
  const std::vector<std::tuple<std::string, std::size_t, std::size_t>> files = {
      {"cms-pfnano.csv.gz", 10, 18197},
      {"cms-miniaod.csv.gz", 50, 94209},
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
    io::EventReader reader = io::open_events(shared_path("public/" + name));
    while (reader.next()) continue;
    CHECK(reader.notes().empty());
    const auto collisions = io::read_collisions(shared_path("public/" + name));
    std::size_t total = 0;
    for (const sim::Collision& collision : collisions) total += collision.size();
    CHECK(collisions.size() == events);
    CHECK(total == particles);
  }
  io::EventReader contrib =
      io::open_events(shared_path("public/Pythia-Zp2jets-lhc-pileup-1ev.dat"));
  CHECK(contrib.next().value().pileup_collisions.value() == 20);
}
