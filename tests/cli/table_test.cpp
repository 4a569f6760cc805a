#include <cmath>
#include <random>

#include "io/bytes/compression.hpp"
#include "io/formats/csv.hpp"
#include "io/text.hpp"
#include "reading.hpp"

using namespace puppi;
using namespace puppi::test;

namespace {

// Every value that the reader found, with every digit.
std::string values(const std::string& table) {
  std::string text;
  for (const io::Event& event : read_events(table)) {
    io::append_number(text += event.event_cells, event.stated_n_pileup.value_or(-1));
    for (const Particle& p : event.particles) {
      for (const double x : {p.pt, p.eta, p.phi, p.mass}) io::append_number(text += ' ', x);
      text += ' ' + std::to_string(p.pdg_id) + ' ' + to_string(p.origin) + '\n';
    }
  }
  return text;
}

std::string compressed(const std::string& text, const std::string& ending) {
  return io::compressor_for(ending)->compress(text, true);
}

std::string passed_on(const std::string& table) {
  io::ReadOptions options;
  options.keep = io::KeepColumns::all;
  return read_events(table, options).at(0).row_text;
}

Particle first_particle(const std::string& table, const io::ReadOptions& options = {}) {
  return read_events(table, options).at(0).particles.at(0);
}

}  // namespace

TEST_CASE("a table's rows are grouped into events") {
  const auto events = read_events(sample("two_events.csv"));
  REQUIRE(events.size() == 2);
  CHECK(events[0].particles.size() == 5);
  CHECK(events[1].event_cells == "9,");
  CHECK(events[1].line == 7);
  CHECK(events[1].stated_n_pileup.value() == 20);
  CHECK_THAT(values(sample("two_events.csv")),
             ContainsSubstring("1250.5 -1.25 3 0.1057 -13 spectator\n"));

  CHECK(read_events("run,event,pt,eta,phi\n1,5,1,0,0\n2,5,1,0,0\n").size() == 2);
  CHECK(read_events("pt,eta,phi\n1,0,0\n2,0,0\n").size() == 1);

  const io::EventReader sorted = reader_of("1,1,0,0\n1,2,0,0\nevent,pt,eta,phi\n");
  CHECK_THAT(sorted.notes().at(0), ContainsSubstring("above the header on line 3 was skipped"));
}

TEST_CASE("an event's rows may lie apart, and events then come in the order of their labels") {
  const auto events = read_events("event,pt,eta,phi\n10,1,0,0\n9,2,0,0\n10,3,0,0\n");
  REQUIRE(events.size() == 2);
  CHECK(events[0].event_cells == "9,");
  CHECK(events[1].particles.at(1).pt == 3);
  CHECK(events[1].sources.at(1).line == 4);
}

TEST_CASE("a fault waits for the events before it") {
  for (const std::string fault : {"2,x,0,0\n", "2,1,0,0\n2,1\n"}) {
    io::EventReader reader = reader_of("event,pt,eta,phi\n1,1,0,0\n" + fault);
    CHECK(reader.next().value().event_cells == "1,");
    CHECK_THROWS_AS(reader.next(), io::FileError);
  }
}

TEST_CASE("padding and rows without a count leave an event's count as it is") {
  const auto events = read_events("npu,pt,eta,phi\n7,1,0,0\n,1,0,0\n0,0,0,0\n");
  CHECK(events.at(0).stated_n_pileup.value() == 7);
  CHECK_FALSE(read_events("npu,pt,eta,phi\n-1,1,0,0\n").at(0).stated_n_pileup.has_value());
}

TEST_CASE("tables as people save them read as clean ones") {
  const std::string clean = sample("two_events.csv");
  const std::string header = clean.substr(0, clean.find('\n') + 1);
  const std::string bare = replaced(clean, "\"hard, charged\"", "hard");
  const std::string german = replaced(replaced(clean, ",", ";"), ".", ",");
  std::string indexed;
  std::istringstream lines(clean);
  for (std::string line; std::getline(lines, line);) {
    indexed += (indexed.empty() ? "" : std::to_string(indexed.size())) + ',' + line + '\n';
  }

  const std::vector<std::pair<const char*, std::string>> variants = {
      {"byte-order mark", "\xef\xbb\xbf" + clean},
      {"UTF-16LE", "\xff\xfe" + widened(clean, 2, false)},
      {"UTF-16BE", "\xfe\xff" + widened(clean, 2, true)},
      {"UTF-16LE, unmarked", widened(clean, 2, false)},
      {"UTF-16BE, unmarked", widened(clean, 2, true)},
      {"UTF-32", std::string("\xff\xfe\0\0", 4) + widened(clean, 4, false)},
      {"Latin-1", replaced(clean, "muon", "\xb5")},
      {"stray NUL", replaced(clean, "first", std::string("a\0b", 3))},
      {"CRLF", replaced(clean, "\n", "\r\n")},
      {"CR", replaced(clean, "\n", "\r")},
      {"no last line ending", clean.substr(0, clean.size() - 1)},
      {"letter case", replaced(replaced(clean, "pt,eta", "pT,ETA"), "pileup", "PileUp")},
      {"spaces", replaced(clean, ",", " , ")},
      {"no-break spaces", replaced(bare, ",", "\u00a0,")},
      {"blank rows", replaced(clean, "\n", "\n\n,,,,,,,,\n \n")},
      {"title", "Run 2, \"final\" selection\n\n" + clean},
      {"title that names the columns", "pt eta phi of all candidates\n" + clean},
      {"Excel's separator line", "sep=;\n" + german},
      {"comments", "# made today\n" + replaced(clean, "\n9,20,0.75", "\n# soft\n9,20,0.75")},
      {"header in a comment", "# " + clean},
      {"repeated header", replaced(clean, "9,20,1250", header + "9,20,1250")},
      {"pandas index", indexed},
      {"decimal commas", german},
      {"grouped digits", replaced(replaced(german, "1250,5", "1.250,5"), "2212", "2.212")},
      {"grouped digits, quoted", replaced(clean, "1250.5", "\"1,250.5\"")},
      {"tabs", replaced(clean, ",", "\t")},
      {"aligned with blanks", replaced(clean, ",", "   ")},
      {"trailing delimiters", replaced(clean, "\n", ",\n")},
      {"all quoted", '"' + replaced(replaced(bare, ",", "\",\""), "\n", "\"\n\"") + '"'},
      {"line break in a cell", replaced(clean, "hard, charged", "hard\n\"\"and\"\"\ncharged")},
      {"typeset minus", replaced(clean, "-", "\u2212")},
      {"integers as floats", replaced(replaced(clean, "211,", "211.0,"), "130,", "130.000,")},
      {"plus sign and Fortran exponent", replaced(clean, "1250.5", "+1.2505D+03")},
      {"origins as numbers", replaced(replaced(clean, "pileup", "2"), "leading", "1")},
      {"other spellings",
       replaced(clean, header, "EventID,nPU,p_T [GeV],\u03b7,Phi (rad),M,PID,Origin,x\n")},
      {"event as n_event", replaced(clean, "event", "n_event")},
      {"prefix", replaced(clean, "pt,eta,phi,mass,pdg_id", "PF_pt,PF_eta,PF_phi,PF_mass,PF_pdgId")},
      {"gzip", compressed(clean, ".gz")},
      {"zstd", compressed(clean, ".zst")},
      {"two gzip members",
       compressed(clean.substr(0, 70), ".gz") + compressed(clean.substr(70), ".gz")},
      {"two zstd frames",
       compressed(clean.substr(0, 70), ".zst") + compressed(clean.substr(70), ".zst")},
      {"UTF-16 in gzip", compressed("\xff\xfe" + widened(german, 2, false), ".gz")},
  };
  for (const auto& [name, text] : variants) {
    INFO(name);
    CHECK(values(text) == values(clean));
  }
}

TEST_CASE("lines and characters may straddle the reader's buffers") {
  std::string table = "pt,eta,phi\r\n";
  const int rows = 30000;
  for (int i = 1; i <= rows; ++i) table += std::to_string(i) + ",0,0\r\n";
  for (const std::string& text : {table, "\xff\xfe" + widened(table, 2, false),
                                  compressed(table, ".gz"), compressed(table, ".zst")}) {
    const io::Event event = read_events(text).at(0);
    double sum = 0;
    for (const Particle& p : event.particles) sum += p.pt;
    CHECK(sum == rows * (rows + 1.0) / 2);
    CHECK(event.sources.back().line == rows + 1);
  }
}

TEST_CASE("a momentum may be given in either coordinates and in any unit") {
  const Particle cartesian = first_particle("px,py,pz,E\n3,4,0,13\n");
  CHECK(cartesian.pt == Approx(5));
  CHECK(cartesian.phi == Approx(std::atan2(4, 3)));
  CHECK(cartesian.mass == Approx(12));
  CHECK(first_particle("px py pz m\n3 4 5 0.5\n").eta == Approx(std::asinh(1)));
  CHECK(first_particle("# pt eta phi m\n3 4 5 0.5\n").eta == 4);
  CHECK(first_particle("pt,eta,phi,energy\n5,0,1,13\n").mass == Approx(12));
  for (const std::string energy : {"4.99", "0.2"}) {
    io::EventReader reader = reader_of("event,pt,eta,phi,E\n0,5,0,1," + energy + "\n");
    reader.next();
    CHECK(reader.notes().size() == (energy == "0.2" ? 1U : 0U));
  }
  for (const char* name : {"pt [MeV]", "pT (MeV/c)", "pt_MeV", "pt/MeV", "pt / MeV/c"}) {
    INFO(name);
    CHECK(first_particle(name + std::string(",eta,phi\n1500,0,0\n")).pt == Approx(1.5));
  }
  CHECK(first_particle("pt,eta,phi [deg]\n1,0,90\n").phi == Approx(std::acos(0)));
  CHECK(first_particle("jet_pt,jet_eta,jet_phi,pt,eta,phi\n9,9,9,1,0,0\n").pt == 1);
  CHECK(first_particle("Tower.ET,Tower.Eta,Tower.Phi\n2,0,0\n").pt == 2);
  CHECK(first_particle("ET,eta,phi,px,py,pz\n9,0,0,3,4,0\n").pt == 5);
  CHECK(first_particle("pt,eta,phi\n0,inf,0\n").pt == 0);

  io::ReadOptions options;
  options.column_names = {{"pt", "b_pt"}};
  CHECK(first_particle("a_pt,a_eta,a_phi,b_pt,b_eta,b_phi\n1,2,3,4,5,6\n", options).eta == 5);
  options.column_names = {{"px", "px"}};
  CHECK(first_particle("pt,eta,phi,px,py,pz\n1,2,3,3,4,0\n", options).pt == 5);
}

TEST_CASE("a vertex column counts the pileup collisions") {
  const io::Event event = read_events(
      "pt,eta,phi,q,vertex\n1,0,0,1,0\n1,0,0,0,4\n1,0,0,-1,4\n1,0,0,2,9\n1,0,0,1,\n")[0];
  CHECK(event.pileup_collisions.value() == 2);
  CHECK_FALSE(event.sources[1].charged.value());
  CHECK(event.sources[3].charged.value());
  CHECK(event.sources[4].vertex == io::no_vertex);
  CHECK_FALSE(read_events("pt,eta,phi\n1,0,0\n")[0].pileup_collisions.has_value());
}

TEST_CASE("a number is read as strtod reads it") {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20000; ++i) {
    std::string text = std::to_string(random()).substr(0, 1 + random() % 17);
    text.insert(random() % text.size(), ".");
    if (i % 2 == 0) text.insert(0, "-");
    if (io::to_number(text) != std::strtod(text.c_str(), nullptr)) FAIL(text);
  }
  for (const char* text : {"1e999", "-1E999", "1e-999", "5e-324", "+.5", "5.", "+inf"}) {
    CHECK(io::to_number(text).value() == std::strtod(text, nullptr));
  }
  for (const char* text : {"", "-", ".", "-.", "1.2.3", "--1", "+-1", "++1", "1-1", "1 1", "0x1"}) {
    CHECK_FALSE(io::to_number(text).has_value());
  }
}

TEST_CASE("dz and times are read in cm and ns, with NaN where they were not measured") {
  io::ReadOptions options;
  options.needs_measurements = true;
  const io::Event event = read_events(
                              "PF_pt,PF_eta,PF_phi,PF_m,origin,PF_dz [mm],PF_dzErr,dt_ps\n"
                              "1,0,0,0,1,2.5,0.01,-40\n1,0,0,0,2,,-1,NA\n1,0,0,0,2,NaN,inf,null\n",
                              options)
                              .at(0);
  const auto& [dz, dz_error, dt, dt_error] = event.measured;
  CHECK(dz.at(0) == Approx(0.25));
  CHECK(dz_error.at(0) == 0.01);
  CHECK(dt.at(0) == Approx(-0.04));
  CHECK(dt_error.empty());
  for (const auto& column : {dz, dz_error, dt})
    CHECK((std::isnan(column.at(1)) && std::isnan(column.at(2))));

  for (const char* table : {"pt,eta,phi,dz\n1,0,0,far\n", "pt,eta,phi,dz [ns]\n1,0,0,1\n"}) {
    CHECK_THAT(refusal(table, options), ContainsSubstring("'dz"));
    CHECK(refusal(table) == "accepted");
  }
}

TEST_CASE("a table with dz and no origin or vertex gets its origins from dz") {
  io::ReadOptions options;
  options.needs_tracks = true;
  io::EventReader reader = reader_of(
      "event,pt,eta,phi,pdg,dz,dz_error\n"
      "0,1,3,0,211,0.5,0.2\n0,1,0,0,211,0.5,0.1\n0,1,0,0,211,0.02,0.001\n0,1,0,0,211,0.2,\n"
      "0,30,0,0,211,5,0.1\n0,1,0,0,211,-1,-1\n0,1,0,0,22,0,0\n",
      options);
  const io::Event event = reader.next().value();
  std::string origins;
  for (const Particle& p : event.particles) origins += to_string(p.origin)[0];
  CHECK(origins == "lplpluu");
  CHECK_THAT(reader.notes().at(0), ContainsSubstring("plain cut on 'dz'"));
}

TEST_CASE("a bad or ambiguous table is refused with its line and the cause") {
  const std::string clean = sample("two_events.csv");
  const std::vector<std::pair<std::string, const char*>> cases = {
      {replaced(clean, "0.75", "soft"), "in:8: column 'pt' holds 'soft', which is not a number"},
      {replaced(clean, "0.75", "-1"), "in:8: column 'pt' holds '-1', which is negative"},
      {replaced(clean, "-1.5", "NaN"), "in:8: column 'eta' holds 'NaN', which is not a finite"},
      {replaced(clean, "-1.5", "1e999"), "in:8: column 'eta' holds '1e999', which is not a finite"},
      {replaced(clean, "-2.5", ""), "in:8: column 'phi' is empty"},
      {replaced(clean, "2212", "22.5"), "in:5: column 'pdg_id' holds '22.5'"},
      {replaced(clean, "leading", "hard"), "in:5: column 'origin' holds 'hard'"},
      {replaced(clean, "9,20,0.75", "9,21,0.75"), "in:8: column 'npu' holds '21', which differs"},
      {clean + clean, "in:10: event '7' comes again after other events and another header"},
      {replaced(clean, "9,20,0.75", ",20,0.75"), "in:8: event is empty"},
      {replaced(clean, ",soft", ""), "in:8: the row has 8 cells, but the header on line 1 has 9"},
      {replaced(clean, "0.75", "0,75"), "in:8: the row has 10 cells"},
      {replaced(clean, "muon", "\"muon"), "in:7: a quotation mark is never closed"},
      {replaced(clean, "phi", "angle"), "in:1: the table has no phi column"},
      {replaced(clean, "note", "PT"), "in:1: both 'pt' and 'PT' could be the pt column"},
      {replaced(clean, "pt", "pt [J]"), "in:1: the unit of 'pt [J]'"},
      {"pt;eta;phi\n1,5;0;0\n1.234;0;0\n", "in:3: '1.234' is ambiguous: '1,5' on line 2"},
      {"a_pt,a_eta,a_phi,b_pt,b_eta,b_phi\n1,2,3,4,5,6\n", "in:1: there are momenta under both"},
      {"1,0.5,0.25\n2,0.5,0.25\n", "in:1: the format is not recognised"},
      {"pt,eta,phi\n", "in:1: the file ends before its first event"},
      {"", "in: the file holds no events"},
      {std::string("root\0\0\1", 7), "in: this is a ROOT file"},
      {"PAR1\x15", "in: this is a Parquet file; read it in Python with puppi.read"},
      {"BZh11AY&SY", "in: this is a bzip2 archive; pipe it in through bzcat"},
      {"\xfd\x37zXZ", "in: this is an xz archive; pipe it in through xzcat"},
      {"a.csv" + std::string(252, '\0') + std::string("ustar\0", 6), "through tar -xOf"},
      {replaced(clean, "9,20,1250.5,-1.25,3,0.1057,-13,spectator", "9,20,,,,,,"),
       "in:7: the row's momentum is empty"},
      {std::string(100, '\0'), "in: this is a binary file"},
      {"\xff\xfe" + widened(clean, 2, false) + 'x', "in:9: the UTF-16 text is truncated"},
  };
  for (const auto& [text, message] : cases) CHECK_THAT(refusal(text), ContainsSubstring(message));
}

TEST_CASE("an archive that is cut anywhere, or damaged, is refused") {
  for (const char* ending : {".gz", ".zst"}) {
    std::string archive = compressed(sample("two_events.csv"), ending);
    for (std::size_t size = 4; size < archive.size(); ++size) {
      CHECK_THAT(refusal(archive.substr(0, size)), ContainsSubstring("archive is truncated"));
    }
    archive.back() ^= 1;
    CHECK_THAT(refusal(archive), ContainsSubstring("archive"));
  }
}

TEST_CASE("a zstd archive may have a long window") {
  // A frame with a window of 1 GiB, and one raw block.
  const std::string text = "pt,eta,phi\n3,0,0\n";
  const std::string header("\x28\xb5\x2f\xfd\0\xa0", 6);
  const std::string block = {static_cast<char>(text.size() << 3 | 1), '\0', '\0'};
  CHECK(first_particle(header + block + text).pt == 3);
}

TEST_CASE("input past the limits is refused") {
  const std::string row = "1,0,0,";
  const std::string table =
      "pt,eta,phi,x\n" + row + std::string(io::max_line_bytes - row.size(), 'x');
  CHECK(refusal(table) == "accepted");
  CHECK(refusal(table + 'x') == "in:2: the line is longer than the limit of 1048576 bytes");

  std::string crowded = "pt,eta,phi\n";
  for (std::size_t i = 0; i <= io::max_particles_per_event; ++i) crowded += "1,0,0\n";
  CHECK_THAT(refusal(crowded),
             ContainsSubstring("in:1000002: the event has more than the limit of 1000000"));
}

TEST_CASE("cells are passed on as comma-separated text that no spreadsheet runs") {
  CHECK(passed_on("pt;eta;phi;x;y\n1,50;-2;1e-3;0,25;a,b\n") == "1.5,-2,1e-3,0.25,\"a,b\",");
  CHECK(passed_on("pt,eta,phi,charged\n1, 0,0,True\n") == "1,0,0,True,");
  CHECK(passed_on(widened("pt,eta,phi,x\n1,0,0,", 2, true) +
                  std::string("\0\xb5\x20\xac\xd8\x35\xdf\x0b", 8)) ==
        "1,0,0,\u00b5\u20ac\U0001d70b,");
  CHECK(passed_on("pt,eta,phi,x\n1.50,0,0,007\n") == "1.50,0,0,007,");
  CHECK(passed_on("pt,eta,phi,x,y\n1,-2,0,-3,-A1\n") == "1,-2,0,-3,'-A1,");
  const std::vector<std::pair<const char*, const char*>> cells = {
      {"=1+1", "'=1+1,"}, {"+A1", "'+A1,"},      {"-2+3", "'-2+3,"},
      {"@x", "'@x,"},     {"-2.5", "-2.5,"},     {"+3", "+3,"},
      {"a=b", "a=b,"},    {"a;=b", "\"a;=b\","}, {"=F(\"a\")", "\"'=F(\"\"a\"\")\","}};
  for (const auto& [cell, expected] : cells) {
    std::string row;
    io::append_cell(row, cell);
    CHECK(row == expected);
  }
}
