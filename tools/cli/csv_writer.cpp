// One row for each particle: the input's own row if there is one, and then the weight.
#include <set>

#include "cli/writer.hpp"
#include "io/formats/csv.hpp"
#include "io/text.hpp"

namespace puppi::cli {
namespace {

class CsvWriter : public Writer {
 public:
  explicit CsvWriter(const Options& options)
      : particles_changed_(options.simulation.changes_particles()),
        explain_(options.method.explain),
        with_met_weights_(options.method.with_met_weights) {}

  io::KeepColumns columns_needed() const override {
    return particles_changed_ ? io::KeepColumns::extra : io::KeepColumns::all;
  }

  std::string header(const io::Layout& layout) const override {
    std::string text = passes_rows_on(layout, particles_changed_)
                           ? ""
                           : layout.event_columns + "npu,pt,eta,phi,mass,pdg_id,origin,vertex,";
    std::string last = explain_ ? "alpha,chi2,reason," : "";
    last += with_met_weights_ ? "met_weight,weight" : "weight";

    // A column of the input that has the name of one of ours makes way.
    const std::string ours = ',' + io::to_lower(text) + last + ',';
    std::set<std::string> taken(layout.row_columns.begin(), layout.row_columns.end());
    for (std::string name : layout.row_columns) {
      if (ours.find(',' + io::to_lower(name) + ',') != std::string::npos) {
        while (!taken.insert(name).second) name.insert(0, "input_");
      }
      io::append_cell(text, name);
    }
    return text + last + '\n';
  }

  std::size_t append(std::string& text, const InputEvent& input, const PreparedEvent& prepared,
                     const Result& result) const override {
    const io::Layout& layout = input.file->layout;
    const bool own_rows = passes_rows_on(layout, particles_changed_);
    std::string event_cells = input.event.event_cells;
    if (prepared.n_pileup) io::append_number(event_cells, *prepared.n_pileup);

    if (own_rows && prepared.particles.empty()) {  // The row that stands for an empty event.
      text +=
          input.event.row_text + (explain_ ? ",,," : "") + (with_met_weights_ ? "0,0\n" : "0\n");
      return 1;
    }
    for (std::size_t i = 0; i < prepared.particles.size(); ++i) {
      if (!own_rows)
        append_particle(text += event_cells, prepared.particles[i], prepared.vertices[i]);
      if (prepared.rows[i] == PreparedEvent::no_row) {
        text.append(layout.row_columns.size(), ',');
      } else {
        text += input.event.row_cells(static_cast<std::size_t>(prepared.rows[i]));
      }
      if (explain_) append_explanation(text, result.particles.at(i));
      if (with_met_weights_) {
        io::append_number(text, result.met_weights[i]);
        text += ',';
      }
      io::append_number(text, result.weights[i]);
      text += '\n';
    }
    return prepared.particles.size();
  }

 private:
  // With every digit, so that the output read back gives the same weights.
  static void append_particle(std::string& text, const Particle& p, int vertex) {
    for (const double value : {p.pt, p.eta, p.phi, p.mass, static_cast<double>(p.pdg_id)}) {
      io::append_number(text += ',', value);
    }
    text.append(",").append(to_string(p.origin)) += ',';
    if (vertex != io::no_vertex) io::append_number(text, vertex);
    text += ',';
  }

  static void append_explanation(std::string& text, const ParticleDiagnostics& diagnostics) {
    if (diagnostics.has_neighbours) io::append_rounded(text, diagnostics.alpha);
    io::append_rounded(text += ',', diagnostics.chi2);
    text.append(",").append(to_string(diagnostics.reason)) += ',';
  }

  bool particles_changed_;
  bool explain_;
  bool with_met_weights_;
};

}  // namespace

std::unique_ptr<Writer> csv_writer(const Options& options) {
  return std::make_unique<CsvWriter>(options);
}

}  // namespace puppi::cli
