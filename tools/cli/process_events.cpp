#include "cli/process_events.hpp"

#include <unistd.h>

#include <exception>
#include <map>
#include <stdexcept>
#include <utility>

#include "cli/event_stream.hpp"
#include "cli/ordered_jobs.hpp"
#include "cli/preparation.hpp"
#include "cli/progress_bar.hpp"
#include "cli/summary.hpp"
#include "cli/writer.hpp"

namespace puppi::cli {
namespace {

constexpr std::size_t batch_bytes = std::size_t{2} << 20;

struct Batch {
  std::vector<InputEvent> events;
  /// A fault met in reading. It waits for the events before it, whose faults come first.
  std::exception_ptr error;
  bool is_last = false;
};

struct BatchOutput {
  std::string text;
  Summary summary;
};

/// Gives the rows of a table's events the order that they had in the file.
struct RowOrder {
  /// Takes an event's rows from `start` on. Only the input's own cells can hold a line break.
  void hold(const InputEvent& input, std::string& text, std::size_t start) {
    const io::Event& event = input.event;
    file = input.file;
    std::size_t at = start;
    for (std::size_t i = 0; i < event.sources.size(); ++i) {
      const std::size_t end = text.find('\n', at + event.row_cells(i).size()) + 1;
      by_line[event.sources[i].line] = text.substr(at, end - at);
      at = end;
    }
    if (event.sources.empty()) by_line[event.line] = text.substr(start);
    text.resize(start);
  }

  void release(std::string& text) {
    for (const auto& [line, row] : by_line) text += row;
    by_line.clear();
  }

  std::shared_ptr<const InputFile> file;
  std::map<std::size_t, std::string> by_line;
};

std::unique_ptr<Writer> make_writer(const Options& options, const Method& method) {
  if (options.format == "pu14") return pu14_writer(method.name);
  if (options.command == Command::weights) return csv_writer(options);
  if (options.jets.quality && !method.tells_jet_quality) {
    throw std::invalid_argument("--quality: " + method.name +
                                " tells no quality of jets. Use --preset learned, or learned_v4");
  }
#if defined(PUPPI_PROGRAM_MAKES_JETS)
  return jet_writer(options.jets);
#else
  throw std::runtime_error(
      "this program was built without FastJet, so it cannot make jets; install FastJet (Debian: "
      "libfastjet-dev libfastjettools-dev) and build again");
#endif
}

io::ReadOptions read_options(const Options& options, const Method& method, const Writer& writer,
                             double tracker_reach) {
  io::ReadOptions read;
  read.keep = writer.columns_needed();
  read.column_names = options.column_names;
  read.scattered_rows = options.scattered_rows;
  read.needs_tracks = tracker_reach > 0;
  read.allow_bad_particles = method.config && method.config->bad_particles == BadParticles::drop;
  read.needs_measurements = method.reads_measurements;
  return read;
}

class Pipeline {
 public:
  Pipeline(const Options& options, const Method& method)
      : options_(options),
        method_(method),
        writer_(make_writer(options, method)),
        prepare_(options, method),
        events_(options, read_options(options, method, *writer_, prepare_.tracker_reach())) {}

  std::string run(io::OutputFile& output) {
    Summary summary;
    ProgressBar progress(!options_.quiet && ::isatty(STDERR_FILENO) != 0 && !output.is_terminal());
    OrderedJobs<BatchOutput> jobs(options_.threads, [&](const BatchOutput& done) {
      output.write(done.text);
      summary.add(done.summary);
      progress.update(summary.events(), events_.fraction_read());
    });
    for (bool done = false; !done;) {
      Batch batch = read_batch();
      done = batch.is_last;
      jobs.submit([this, batch = std::move(batch)] { return process(batch); });
    }
    jobs.finish();
    return report(summary);
  }

 private:
  // Batches do not depend on the number of threads, so neither does the output, even on failure.
  Batch read_batch() {
    constexpr std::size_t bytes_per_particle = 100;
    Batch batch;
    try {
      // A table whose rows lie apart is one batch, so that they can be put back in order.
      for (std::size_t bytes = 0; bytes < batch_bytes || latest_file_->layout.is_scattered;) {
        std::optional<InputEvent> input = events_.next();
        batch.is_last = !input;
        if (!input) break;
        check_columns(*input);
        const auto& overlaid = input->overlaid;
        const std::size_t size =
            overlaid ? overlaid->particles.size() : input->event.particles.size();
        bytes += sizeof(InputEvent) + input->event.row_text.size() + bytes_per_particle * size;
        batch.events.push_back(std::move(*input));
      }
    } catch (const io::FileError&) {
      batch.error = std::current_exception();
      batch.is_last = true;
    }
    return batch;
  }

  void check_columns(const InputEvent& input) {
    if (input.file == latest_file_) return;
    const io::Layout& layout = input.file->layout;
    if (latest_file_ && writer_->header(layout) != writer_->header(latest_file_->layout)) {
      throw io::FileError(input.file->name, input.event.line,
                          "the columns differ from those of " + latest_file_->name +
                              ", so the two cannot go into one output");
    }
    latest_file_ = input.file;
  }

  BatchOutput process(const Batch& batch) const {
    BatchOutput output;
    output.text.reserve(batch_bytes);
    RowOrder order;
    for (const InputEvent& input : batch.events) {
      if (input.file != order.file) order.release(output.text);
      if (input.index == 0) output.text += writer_->header(input.file->layout);
      const PreparedEvent prepared = prepare_(input);
      try {
        const Result& result = method_.weigh(prepared);
        const std::size_t start = output.text.size();
        const std::size_t written = writer_->append(output.text, input, prepared, result);
        const io::Layout& layout = input.file->layout;
        if (layout.is_scattered && writer_->columns_needed() == io::KeepColumns::all) {
          order.hold(input, output.text, start);
        }
        output.summary.add(input, prepared, result, written);
      } catch (const InputError& error) {
        locate_error(error, input, &prepared.rows);
      }
    }
    order.release(output.text);
    if (batch.error) std::rethrow_exception(batch.error);
    return output;
  }

  std::string report(const Summary& summary) const {
    std::string text;
    if (!options_.quiet) {
      text = writer_->credits() + summary.text(options_, method_.name, prepare_.tracker_reach());
    }
    for (const auto& warnings : {events_.warnings(), summary.warnings()}) {
      for (const std::string& warning : warnings) text += "puppi: warning: " + warning + '\n';
    }
    return text;
  }

  const Options& options_;
  const Method& method_;
  std::unique_ptr<const Writer> writer_;
  Preparation prepare_;
  EventStream events_;
  std::shared_ptr<const InputFile> latest_file_;
};

}  // namespace

std::string process_events(const Options& options, const Method& method, io::OutputFile& output) {
  return Pipeline(options, method).run(output);
}

}  // namespace puppi::cli
