#include <fcntl.h>
#include <poll.h>

#include <array>
#include <cmath>
#include <set>
#include <tuple>

#include "cli/pileup_source.hpp"
#include "puppi/learned/model.hpp"
#include "puppi/version.hpp"
#include "shell.hpp"

using namespace puppi;
using namespace puppi::test;

namespace {

using Words = std::vector<std::string>;

const std::string with_pileup = " $HARD --max-events 4 --pileup $MINBIAS --collisions 20 ";
const std::string endless_table =
    R"(awk 'BEGIN { print "event,pt,eta,phi,origin"; for (;;) print int(0.02 * i++) ",1,0,0,leading" }' 2>/dev/null)";

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n')); }

}  // namespace

TEST_CASE("weights adds a column to the input's rows") {
  const Shell shell;
  const Outcome outcome = shell.run("puppi weights two_events.csv --preset paper -o out.csv");
  CHECK(outcome.status == 0);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, ContainsSubstring("Read 2 events with 7 particles"));
  CHECK(shell.output("sed 's/,[^,]*$//' out.csv") == sample("two_events.csv"));

  // The neutral particle lies one sigma above the median.
  const std::string written = file_text(shell.path("out.csv"));
  const std::vector<double> expected = {0, 0, 0, 1, std::erf(std::sqrt(0.5)), 1, 0};
  const std::vector<double> weights = numbers(written, "weight");
  REQUIRE(weights.size() == expected.size());
  for (std::size_t i = 0; i < weights.size(); ++i)
    CHECK_THAT(weights[i], WithinAbs(expected[i], 1e-4));

  CHECK(shell.output("puppi weights two_events.csv -o o.csv >&- 2>&- && cat o.csv") == written);
  CHECK(shell.output("gzip -c two_events.csv | puppi weights") == written);
  CHECK(shell.output("puppi weights two_events.csv -o o.gz && gzip -dc o.gz") == written);
  CHECK_THAT(first_line(shell.output("puppi weights out.csv")),
             ContainsSubstring("note,input_weight,weight"));
  CHECK(column(shell.output("puppi weights two_events.csv --explain"), "reason").at(0) ==
        "pileup_track");
  CHECK(shell.output("sed 1s/event/case/ two_events.csv | puppi weights --column event=case") ==
        replaced(written, "event", "case"));
}

TEST_CASE("weights reproduces the reference tables") {
  const Shell shell;
  const auto check = [&](const std::string& path, const std::string& preset, std::size_t rows) {
    INFO(path);
    const std::string table = shell.output("puppi weights '" + path + "' --preset " + preset);
    const std::vector<double> weights = numbers(table, "weight");
    const std::vector<double> expected = numbers(table, "expected");
    REQUIRE(weights.size() > rows);
    double worst = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      worst = std::max(worst, std::abs(weights[i] - expected[i]));
    }
    CHECK(worst < 1e-4);
  };
  for (const std::string preset : {"paper", "cms_run3", "cms_phase2", "delphes_phase2"}) {
    const std::string extract = source_path("tests/core/data/" + preset);
    check(extract + ".csv", preset, 500);
    check(extract + "_20.csv.gz", preset, 2000);
    if (preset != "delphes_phase2") check(extract + "_140.csv.gz", preset, 10000);
    if (has_shared()) check(shared_path("reference/" + preset + ".csv.gz"), preset, 20000);
  }
}

TEST_CASE("the pileup count is never assumed") {
  const Shell shell;
  shell.output("cut -d, -f1,3- two_events.csv > no_npu.csv");
  const Outcome refused = shell.run("puppi weights no_npu.csv");
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, ContainsSubstring("no_npu.csv:2: the pileup count is not known"));
  CHECK(shell.run("puppi weights no_npu.csv --pileup $MINBIAS --collisions 1").status == 1);

  CHECK(numbers(shell.output("puppi weights no_npu.csv --npu 1"), "weight").at(4) > 0.6);
  CHECK(numbers(shell.output("puppi weights two_events.csv --npu 200"), "weight").at(4) == 0);
  const auto count = [&](const std::string& arguments) {
    return numbers(shell.output("puppi weights " + arguments), "npu").at(0);
  };
  CHECK(count("two_events.pu14") == 0);
  CHECK(count("three_collisions.dat") == 2);
  CHECK(count("three_collisions.dat --pileup $MINBIAS --collisions 3") == 5);
  CHECK(count("two_events.csv --pileup $MINBIAS --collisions 3") == 4);
  CHECK(count("three_collisions.dat --estimate-npu --tracks-per-collision 0.5") == 4);
}

TEST_CASE("generator-level input gets origins and loses its neutrinos") {
  const Shell shell;
  const auto origins = [&](const std::string& arguments) {
    return column(shell.output("puppi weights " + arguments), "origin");
  };
  CHECK(origins("two_events.pu14") == Words{"leading", "unknown", "leading", "unknown"});
  CHECK(origins("two_events.pu14 --tracker-eta 6").back() == "leading");
  CHECK(origins("three_collisions.dat") == Words{"leading", "unknown", "pileup", "pileup"});

  shell.write("forward.pu14", "1 0 10 0.14 211\nend\n");  // eta = 3.0
  CHECK(origins("forward.pu14") == Words{"unknown"});
  CHECK(origins("forward.pu14 --preset delphes_phase2") == Words{"leading"});
  CHECK_THAT(shell.run("puppi weights forward.pu14 -p learned --detector phase2_card").err,
             ContainsSubstring("Tracks reach |eta| = 4."));

  shell.write("true.csv", "px,py,pz,pdg,vertex\n1,0,0,211,0\n9,0,0,12,0\n0,1,0,211,3\n");
  CHECK(numbers(shell.output("puppi weights true.csv"), "weight") == std::vector<double>{1, 0, 0});

  shell.write("bare.csv", "pt,eta,phi\n1,0,0\n");
  CHECK_THAT(shell.run("puppi weights bare.csv --npu 5").err,
             ContainsSubstring("nothing tells tracks"));
  CHECK(shell.run("puppi weights bare.csv --npu 5 --no-vertices").status == 0);
}

TEST_CASE("the output of a simulation gives the same weights when it is read back") {
  const Shell shell;
  const std::string detector = GENERATE("", "--detector imperfect");
  shell.output("puppi weights" + with_pileup + detector + " -o events.csv.zst");
  const std::string again = shell.output("puppi weights events.csv.zst");
  CHECK(column(again, "weight").size() > 5000);
  CHECK(column(again, "weight") == column(again, "input_weight"));
  const Words ids = column(again, "pdg_id");
  CHECK((std::count(ids.begin(), ids.end(), "0") > 0) == !detector.empty());
}

TEST_CASE("a table keeps its other columns under an overlay") {
  const Shell shell;
  const Words notes = column(
      shell.output("puppi weights two_events.csv --pileup two_events.pu14 --collisions 1"), "note");
  CHECK(notes == Words{"first", "second", "third", "hard, charged", "neutral", "", "", "muon",
                       "soft", "", ""});
}

TEST_CASE("PU14 output is the weighted event") {
  const Shell shell;
  shell.output("puppi weights two_events.csv -o out.pu14");
  const auto events = read_events(file_text(shell.path("out.pu14")));
  REQUIRE(events.size() == 2);
  REQUIRE(events[0].particles.size() == 2);
  CHECK(events[0].particles[0].pt == Approx(10));
  CHECK_THAT(events[0].particles[1].pt, WithinRel(2 * 0.682689, 1e-4));
  CHECK_THAT(events[0].particles[1].mass, WithinRel(0.4976 * 0.682689, 1e-4));
  CHECK(events[0].particles[1].pdg_id == 130);

  shell.write("lost.csv", "pt,eta,phi,origin\n1,0,0,pileup\n");
  CHECK(read_events(shell.output("puppi weights lost.csv --npu 1 --format pu14")).size() == 1);
}

TEST_CASE("several inputs make one output") {
  const Shell shell;
  CHECK(column(shell.output("puppi weights two_events.pu14 three_collisions.dat"), "event") ==
        Words{"0", "0", "1", "1", "2", "2", "2", "2"});
  CHECK_THAT(shell.run("puppi weights two_events.pu14 two_events.csv").err,
             ContainsSubstring("the columns differ"));
}

TEST_CASE("the overlay is seeded, and says when the pool is reused") {
  const Shell shell;
  const std::string command = "puppi weights" + with_pileup + "--poisson";
  const std::string events = shell.output(command);
  CHECK(shell.output(command) == events);
  CHECK(shell.output(command + " --seed 2") != events);
  const std::vector<double> counts = numbers(events, "npu");
  CHECK(std::set<double>(counts.begin(), counts.end()).size() > 1);

  const std::string quiet =
      "puppi weights $HARD -q --pileup $MINBIAS --collisions 20 --max-events ";
  CHECK(shell.run(quiet + "5").err.empty());
  CHECK_THAT(shell.run(quiet + "6").err, ContainsSubstring("ran out in event 5"));
}

TEST_CASE("a pileup file that is read in blocks gives each collision once before any twice") {
  const Shell shell;
  shell.output(
      R"(awk 'BEGIN { for (i = 1; i <= 250; i++) print i " 0 0 0 22\nend" }' > pool.pu14)");
  cli::SimulationOptions options;
  options.pileup_file = shell.path("pool.pu14");
  options.collisions = 5;
  cli::PileupSource source(options, 200);
  std::set<double> seen;
  for (int i = 0; i < 50; ++i) {
    const sim::OverlaidEvent event = source.add_to({});
    CHECK_FALSE(event.pool_reused);
    for (const sim::TrueParticle& particle : event.particles) seen.insert(particle.pt);
  }
  CHECK(seen.size() == 250);
  const sim::OverlaidEvent reused = source.add_to({});
  CHECK(reused.pool_reused);
  CHECK(reused.particles.size() == 5);
  CHECK(source.pool_size() == 100);
}

TEST_CASE("several threads give the same bytes as one") {
  const Shell shell;
  const std::string options =
      " $HARD --max-events 24 --pileup $MINBIAS --collisions 25 --poisson --detector imperfect -j ";
  CHECK(shell.output("puppi weights" + options + "1 | cksum") ==
        shell.output("puppi weights" + options + "3 | cksum"));
  if (PUPPI_PROGRAM_HAS_JETS) {
    CHECK(shell.output("puppi jets" + options + "1") == shell.output("puppi jets" + options + "3"));
  }

  shell.output(endless_table +
               " | head -n 50000 > late.csv; echo 1000,oops,0,0,leading >> late.csv");
  const Outcome one = shell.run("puppi weights late.csv --npu 0 -j 1");
  const Outcome three = shell.run("puppi weights late.csv --npu 0 -j 3");
  CHECK_THAT(one.err, ContainsSubstring("late.csv:50001"));
  CHECK(three.err == one.err);
  CHECK((three.out == one.out));
}

TEST_CASE("a printed preset can be edited and used") {
  const Shell shell;
  shell.output("puppi config --preset cms_run3 -o mine.toml");
  CHECK((shell.output("puppi weights" + with_pileup + "--config mine.toml") ==
         shell.output("puppi weights" + with_pileup + "--preset cms_run3")));
  shell.output("sed 's/^invert = false/invert = true/' mine.toml > inverse.toml");
  CHECK(numbers(shell.output("puppi weights two_events.csv -c inverse.toml"), "weight").at(0) == 1);

  shell.write("nan.csv", replaced(sample("two_events.csv"), "1250.5", "nan"));
  const Outcome dropped = shell.run("puppi weights nan.csv --config edited.toml");
  CHECK(numbers(dropped.out, "weight").at(5) == 0);
  CHECK_THAT(dropped.err, ContainsSubstring("1 particle with a NaN"));
}

TEST_CASE("the learned weights are a preset, or come from a model file") {
  const Shell shell;
  const std::string learned = shell.output("puppi weights" + with_pileup + "--preset learned");
  CHECK((learned != shell.output("puppi weights" + with_pileup)));
  shell.write("mine.model", std::string(LearnedModel::built_in().text()));
  CHECK((shell.output("puppi weights" + with_pileup + "--model mine.model") == learned));
  CHECK((shell.output("puppi weights" + with_pileup + "--model mine.model -p learned_met") ==
         shell.output("puppi weights" + with_pileup + "-p learned_met")));
  CHECK(shell.run("cut -d, -f1,3- two_events.csv | puppi weights -p learned_v1").status == 0);

  const Outcome damaged = shell.run(
      "head -c 500 mine.model > cut.model; puppi weights two_events.csv --model cut.model");
  CHECK(damaged.status == 1);
  CHECK_THAT(damaged.err, ContainsSubstring("cut.model"));
}

TEST_CASE("one call gives the weights for jets and those for missing energy") {
  const Shell shell;
  const std::string weigh = "puppi weights" + with_pileup + "-p learned_v2";
  const std::string both = shell.output(weigh + " --with-met-weights");
  CHECK((column(both, "weight") == column(shell.output(weigh), "weight")));
  CHECK((column(both, "met_weight") == column(shell.output(weigh + "_met"), "weight")));
  if (!PUPPI_PROGRAM_HAS_JETS) return;
  const std::string cluster = "puppi jets" + with_pileup + "-p learned_v2";
  const std::string jets = shell.output(cluster + " --with-met-weights");
  CHECK(column(jets, "pt") == column(shell.output(cluster), "pt"));
  CHECK(column(jets, "met").at(0) == column(shell.output(cluster + "_met"), "met").at(0));
}

TEST_CASE("the summary says that a CMS preset's missing energy is not CMS's own") {
  const Shell shell;
  const auto says_so = [&](const std::string& options) {
    const std::string text =
        shell.output("puppi weights" + with_pileup + options + " -o a.csv 2>&1");
    return text.find("puppi.missing_energy(events, preset=") != std::string::npos;
  };
  CHECK(says_so("-p cms_run3 --with-met-weights"));
  CHECK(!says_so("-p cms_run3"));
  CHECK(!says_so("-p learned --with-met-weights"));
}

TEST_CASE("jets gives the quality on request, and says when there is none") {
  if (!PUPPI_PROGRAM_HAS_JETS) return;
  const Shell shell;
  const std::string cluster = "puppi jets" + with_pileup;
  const std::string table = shell.output(cluster + "-p learned --quality");
  CHECK_THAT(
      first_line(table),
      ContainsSubstring("constituents,pileup_probability,pt_error,passes_loose,passes_medium,"
                        "passes_tight,met,met_phi,sum_et,cov_xx,cov_xy,cov_yy,significance"));
  CHECK(column(table, "pt") == column(shell.output(cluster + "-p learned"), "pt"));
  CHECK(column(table, "met").at(0) ==
        column(shell.output(cluster + "-p learned_met"), "met").at(0));
  CHECK(numbers(table, "pileup_probability").at(0) < 0.1);
  CHECK(numbers(table, "pt_error").at(0) > 0.5);
  const std::string without_jets = shell.output(cluster + "-p learned --quality --min-pt 1e6");
  CHECK(column(without_jets, "pt_error").at(0).empty());
  CHECK(column(without_jets, "significance").at(0) == column(table, "significance").at(0));
  for (const std::string method : {"paper", "learned_v3", "learned_met"}) {
    const Outcome refused = shell.run(std::string(cluster).append("--quality -p ").append(method));
    CHECK(refused.status != 0);
    CHECK_THAT(refused.err, ContainsSubstring("tells no quality"));
  }
}

TEST_CASE("a table's dz reaches the learned weights") {
  const Shell shell;
  // Every track is called leading, so only dz can tell the pileup.
  shell.output(
      "puppi weights $HARD --max-events 1 --pileup $MINBIAS --collisions 20"
      R"( | awk -F, -v OFS=, '
      NR == 1 { $9 = "dz [mm]"; $10 = "dzErr" }
      NR > 1 { track = $8 != "unknown"; $10 = track ? 0.02 : "" }
      NR > 1 { $9 = track ? ($9 % 2 ? 1 : -1) * 4.1 * $9 + 0.1 * sin(NR) : "NA" }
      NR > 1 && track { $8 = "leading" } 1' > dz.csv)");
  const std::string table = shell.output("puppi weights dz.csv -p learned");
  const std::vector<double> weights = numbers(table, "weight");
  const Words dz = column(table, "dz [mm]");
  std::array<double, 2> tracks{};
  std::array<double, 2> kept{};
  for (std::size_t i = 0; i < dz.size(); ++i) {
    if (dz[i] == "NA") continue;
    const std::size_t is_far = std::abs(std::stod(dz[i])) > 1 ? 1 : 0;
    ++tracks.at(is_far);
    kept.at(is_far) += weights[i];
  }
  CHECK(kept[0] / tracks[0] > 0.6);
  CHECK(kept[1] / tracks[1] < 0.2);
}

TEST_CASE("a table's dz stays with its particles, also under an overlay") {
  const Shell shell;
  shell.write("in.csv",
              "event,npu,pt,eta,phi,origin,dz,dz_error\n0,1,5,0,0,leading,0.01,0.02\n"
              "0,1,1,0,1,unknown,,\n0,1,1,0,2,pileup,3,0.05\n");
  const Outcome overlaid =
      shell.run("puppi weights in.csv -p learned --pileup with_empty_events.pileup --collisions 6");
  CHECK(column(overlaid.out, "dz") == Words{"0.01", "", "3", "", "", ""});
  CHECK_THAT(overlaid.err, ContainsSubstring("overlaid particles have no dz, dz_error"));
}

TEST_CASE("outputs that have room for it name the version and the method") {
  const Shell shell;
  CHECK_THAT(shell.output("puppi weights two_events.csv -p cms_run3 --format pu14"),
             ContainsSubstring("# Written by puppi " + std::string(version) +
                               " with the weights cms_run3\n"));
  CHECK_THAT(shell.output("puppi weights two_events.csv -p learned --format pu14"),
             ContainsSubstring(LearnedModel::built_in().checksum()));
  CHECK_THAT(first_line(shell.output("puppi config")), ContainsSubstring(version));
}

TEST_CASE("jets gives jets and missing energy") {
  const Shell shell;
  if (!PUPPI_PROGRAM_HAS_JETS) {
    CHECK_THAT(shell.run("puppi jets two_events.csv").err, ContainsSubstring("without FastJet"));
    return;
  }
  shell.write("in.csv",
              "event,pt,eta,phi,origin\n"
              "a,30,0,0,leading\na,40,0.6,0,leading\na,500,0,0.1,pileup\nb,5,0,1,leading\n");
  const std::string narrow = shell.output("puppi jets in.csv --npu 1");
  CHECK(first_line(narrow) ==
        "event,npu,jet,pt,eta,rapidity,phi,mass,constituents,met,met_phi,sum_et");
  CHECK(column(narrow, "event") == Words{"a", "a", "b"});
  CHECK(column(narrow, "pt") == Words{"40", "30", ""});
  CHECK(column(narrow, "met") == Words{"70", "70", "5"});
  CHECK(numbers(narrow, "met_phi").at(2) == Approx(1 - std::acos(-1)));

  const std::string wide = shell.output("puppi jets in.csv --npu 1 -R 0.8 --min-pt 1 -a kt");
  CHECK(column(wide, "pt") == Words{"70", "5"});
  CHECK(column(wide, "constituents") == Words{"2", "1"});
  CHECK(numbers(wide, "mass").at(0) == Approx(std::sqrt(2 * 30 * 40 * (std::cosh(0.6) - 1))));

  CHECK_THAT(shell.run("sed s/b,5,/b,1e300,/ in.csv | puppi jets --npu 1").err,
             ContainsSubstring("standard input:5: energy is too large"));

  std::set<std::string> by_algorithm;
  for (const std::string algorithm : {"antikt", "anti-kt", "kt", "cambridge"}) {
    by_algorithm.insert(shell.output("puppi jets $HARD --max-events 5 -a " + algorithm));
  }
  CHECK(by_algorithm.size() == 3);
}

TEST_CASE("a failure names its cause and leaves the old output as it was") {
  const Shell shell;
  shell.write("out.csv", "good");
  shell.write("huge.pu14", "1 0 0 0 22\n1.7e308 1.7e308 0 0 22\nend\n");
  shell.write("bad.hepmc", replaced(sample("mixed_units.hepmc3"), "E 41 2 6", "E 41 2 7"));
  shell.output("gzip -c $HARD | head -c 50000 > cut.gz; ln -s out.csv link.csv");
  const std::string files = shell.output("ls -A");
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"puppi weights cut.gz -o out.csv", "the gzip archive is truncated"},
      {"puppi weights cut.gz -o new.csv", "cut.gz:"},
      {"puppi weights huge.pu14 -o out.csv", "huge.pu14:2: pt "},
      {"puppi weights bad.hepmc", "bad.hepmc:4: the event has 6 particles"},
      {"puppi weights absent.csv -o out.csv", "absent.csv: cannot be opened"},
      {"puppi weights . -o out.csv", "cannot be read"},
      {"puppi weights $HARD -o absent/out.csv", "absent/out.csv: cannot be written"},
      {"ulimit -f 8; puppi weights $HARD -o out.csv", "out.csv: cannot be written"},
      {"puppi weights out.csv -o ./out.csv", "the output is also an input"},
      {"puppi weights out.csv -o link.csv", "the output is also an input"},
      {"puppi weights -o out.csv < out.csv", "the output is also an input"},
      {"puppi weights out.csv >> out.csv", "the output is also an input"},
      {"puppi weights $HARD --pileup out.csv --collisions 1 -o out.csv", "is also an input"},
      {"puppi weights $HARD --pileup three_collisions.dat --collisions 1", "must be one collision"},
  };
  for (const auto& [command, message] : cases) {
    INFO(command);
    const Outcome outcome = shell.run(command);
    CHECK(outcome.status == 1);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.err, ContainsSubstring(message));
    CHECK(file_text(shell.path("out.csv")) == "good");
    CHECK(shell.output("ls -A") == files);
  }
}

TEST_CASE("an empty event is counted, and the run goes on") {
  const Shell shell;
  const Outcome outcome = shell.run("puppi weights cases/empty_event_between.hepmc3");
  CHECK(column(outcome.out, "event") == Words{"0", "2"});
  CHECK_THAT(outcome.err, ContainsSubstring("Read 3 events with 2 particles"));
  shell.write("gap.csv", "event,pt,eta,phi,origin\n4,,,,\n5,1,0,0,leading\n");
  for (const std::string method : {"paper", "learned --explain"}) {
    CHECK(column(shell.output("puppi weights gap.csv -n 1 -p " + method), "weight") ==
          Words{"0", "1"});
  }
  CHECK(read_events(shell.output("puppi weights gap.csv -n 1 --format pu14")).size() == 2);
  if (PUPPI_PROGRAM_HAS_JETS) {
    CHECK(column(shell.output("puppi jets gap.csv -n 1"), "met") == Words{"0", "1"});
  }
}

TEST_CASE("each of the library's warnings is printed once, with its count") {
  const Shell shell;
  shell.output("puppi weights" + with_pileup + "-o right.csv");
  CHECK(shell.run("puppi weights right.csv -q -p cms_run3").err.empty());
  const std::string photon = "3,20,100,0,0,0,22,unknown,0,0";
  const std::vector<std::tuple<std::string, Warning, std::string>> cases = {
      {"awk -F, -v OFS=, 'NR > 1 { $3 *= 1000 } 1' right.csv", Warning::momenta_in_mev, "4"},
      {"grep -v pileup right.csv", Warning::no_pileup_tracks, "4"},
      {"(cat right.csv; echo " + photon + ")", Warning::hard_deposit_removed, "1"}};
  for (const auto& [input, warning, count] : cases) {
    const Outcome outcome = shell.run(input + " | puppi weights -q -j 2");
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err,
               ContainsSubstring("in " + count + " of 4 events, " + describe(warning)));
    CHECK(outcome.err.find(describe(warning)) == outcome.err.rfind(describe(warning)));
  }
}

TEST_CASE("files of the first release keep their results") {
  const Shell shell;
  for (const std::string writer : {"program", "python"}) {
    const std::string table =
        shell.output("puppi weights released/weights.csv -c released/" + writer + ".toml");
    CHECK_THAT(numbers(table, "weight"),
               Catch::Matchers::Approx(numbers(table, "input_weight")).margin(1e-5));
  }
  const std::string again =
      shell.output("puppi weights released/weights.csv -p cms_run3 --format pu14");
  const auto now = read_events(again).at(0).particles;
  const auto then = read_events(sample("released/weighted.pu14")).at(0).particles;
  REQUIRE(now.size() == then.size());
  for (std::size_t i = 0; i < now.size(); ++i) CHECK_THAT(now[i].pt, WithinRel(then[i].pt, 1e-4));
}

TEST_CASE("an output is refused the name of another format") {
  const Shell shell;
  const std::string files = shell.output("ls -A");
  for (const std::string command :
       {"weights two_events.csv -o o.root", "weights two_events.csv -o O.HepMC3.GZ",
        "weights two_events.csv -o o.tsv", "weights two_events.csv -o o.csv.xz",
        "weights two_events.csv -o o.tar.zst", "weights two_events.csv --format pu14 -o o.h5",
        "jets two_events.csv -o o.pu14", "config -o o.csv"}) {
    const Outcome outcome = shell.run("puppi " + command);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring("does not write"));
  }
  CHECK(shell.output("ls -A") == files);
  CHECK(shell.output("mkdir a.root; puppi weights two_events.csv -o a.root/o && cat a.root/o") ==
        shell.output("puppi weights two_events.csv -o o.txt && cat o.txt"));
  CHECK(shell.output("puppi weights two_events.csv -o O.PU14.GZ && gzip -dc <O.PU14.GZ") ==
        shell.output("puppi weights two_events.csv --format pu14"));
}

TEST_CASE("an open file or a pipe is written where it stands") {
  const Shell shell;
  const std::string weigh = "puppi weights two_events.csv -q -o ";
  const std::string table = shell.output(weigh + "-");
  shell.output("ln -s /dev/fd/3 link; mkfifo pipe");
  Words outputs = {"/dev/fd/3", "link", "/dev/stdout >&3", "/dev/stderr 2>&3"};
  if (std::filesystem::exists("/proc/self/fd")) outputs.emplace_back("/proc/self/fd/3");
  for (const std::string& output : outputs) {
    INFO(output);
    const std::string command = weigh + output;
    CHECK(shell.output("echo a >log; exec 3>>log; " + command + "; cat log") == "a\n" + table);
    CHECK(shell.output("exec 3>log; echo a >&3; " + command + "; echo b >&3; cat log") ==
          "a\n" + table + "b\n");
  }
  CHECK(shell.output(weigh + "pipe & cat pipe") == table);
  CHECK(shell.run("echo a >log; " + weigh + "/dev/fd/3 3<log").status == 1);
  CHECK(file_text(shell.path("log")) == "a\n");
}

TEST_CASE("all help fits 80 columns") {
  const Shell shell;
  for (const std::string command : {"", "weights", "jets", "config"}) {
    std::istringstream help(shell.output("puppi " + command + " --help"));
    for (std::string line; std::getline(help, line);) CHECK(line.size() <= 80);
  }
}

TEST_CASE("a full disk is an error") {
  if (!std::filesystem::exists("/dev/full")) PUPPI_SKIP("there is no /dev/full");
  const Outcome outcome = Shell().run("puppi weights two_events.csv > /dev/full");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, ContainsSubstring("standard output: cannot be written: No space left"));
}

TEST_CASE("an output keeps its link and its permissions") {
  const Shell shell;
  shell.output("echo old > real.csv; chmod 640 real.csv; ln -s real.csv link.csv");
  shell.output("puppi weights two_events.csv -o link.csv");
  CHECK(std::filesystem::is_symlink(shell.path("link.csv")));
  CHECK(column(file_text(shell.path("real.csv")), "weight").size() == 7);
  CHECK(shell.output("ls -l real.csv").substr(0, 10) == "-rw-r-----");
}

TEST_CASE("an interrupted run says so, and leaves no file") {
  const Shell shell;
  const std::string files = shell.output("mkfifo slow; ls -A");
  // Opening the pipe returns once the program has opened it, which is after it made its output.
  CHECK(shell.output("puppi weights slow -o out.csv 2>&1 & exec 3> slow; ls -A | grep -c partial; "
                     "kill $!; wait $!; echo $?; ls -A") ==
        "1\npuppi: stopped by a signal\n143\n" + files);
}

TEST_CASE("events stream, and a closed pipe ends the program quietly") {
  const Outcome outcome =
      Shell().run(endless_table + " | { puppi weights --npu 0 -j 2; echo $? >&2; } | head -n 2");
  CHECK(outcome.out == "event,pt,eta,phi,origin,weight\n0,1,0,0,leading,1\n");
  CHECK(outcome.err == "0\n");
}

TEST_CASE("a progress bar shows on a terminal only") {
  const Shell shell;
  const std::string command = "puppi weights two_events.csv -o out.csv";
  CHECK_THAT(shell.run(command).err, !ContainsSubstring("\r"));

  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || ::grantpt(terminal) != 0 || ::unlockpt(terminal) != 0) {
    PUPPI_SKIP("no pseudo-terminal is available");
  }
  // Held open, so that what was shown outlives the program.
  const int screen = ::open(::ptsname(terminal), O_RDWR | O_NOCTTY);
  shell.output(command + " 2> " + ::ptsname(terminal));
  std::string shown;
  pollfd waiting{terminal, POLLIN, 0};
  for (char c = 0; shown.find("Wrote") == std::string::npos && ::poll(&waiting, 1, 10000) == 1 &&
                   ::read(terminal, &c, 1) == 1;) {
    shown += c;
  }
  ::close(screen);
  ::close(terminal);
  CHECK_THAT(shown, ContainsSubstring("###] 100% 2 events"));
}

TEST_CASE("a mistake on the command line is named, with status 2") {
  const Shell shell;
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"--preset cms", "cms_run3"},
      {"--npu -1", "--npu"},
      {"--npu nan", "--npu"},
      {"--preset paper --config edited.toml", "excludes"},
      {"--preset paper --model m", "--model"},
      {"--pileup $MINBIAS", "--collisions"},
      {"--pileup $MINBIAS --collisions 2.5", "whole number"},
      {"--column momentum=p", "QUANTITY"},
      {"-o ''", "empty"},
  };
  for (const auto& [arguments, message] : cases) {
    const Outcome outcome = shell.run("puppi weights two_events.csv " + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, ContainsSubstring(message));
  }
  CHECK_THAT(shell.run("puppi inspect a.root").err, ContainsSubstring("python -m puppi inspect"));
  CHECK_THAT(shell.output("puppi --help"), ContainsSubstring("jets"));
}
