// The puppi program: what belongs to the process, which is signals, streams and the exit status.
#include <fcntl.h>
#include <unistd.h>
#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include <array>
#include <csignal>
#include <cstdio>
#include <exception>
#include <new>

#include "cli/method.hpp"
#include "cli/process_events.hpp"
#include "io/bytes/input_file.hpp"
#include "io/bytes/output_file.hpp"
#include "io/configuration/config_file.hpp"

namespace {

using namespace puppi;

// A plain array, as a signal handler may touch nothing else.
std::array<char, 8192> partial_output{};
volatile std::sig_atomic_t has_partial_output = 0;

extern "C" void end_by_signal(int signal) {
  if (has_partial_output != 0) ::unlink(partial_output.data());
  constexpr std::string_view message = "puppi: stopped by a signal\n";
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void remove_when_stopped(const std::string& path) {
  has_partial_output = 0;
  partial_output.at(path.copy(partial_output.data(), partial_output.size() - 1)) = '\0';
  has_partial_output = 1;
}

// A file would otherwise take the number of a closed standard stream, and be mistaken for it.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (::fcntl(stream, F_GETFD) == -1) ::open("/dev/null", O_RDONLY);
  }
}

void check_inputs(const cli::Options& options) {
  std::vector<std::string> paths = options.inputs;
  paths.insert(paths.end(), {options.simulation.pileup_file, options.method.config_file,
                             options.method.model_file});
  for (const std::string& path : paths) {
    if (path.empty()) continue;
    io::require_readable(path);
    io::refuse_to_overwrite(path, options.output);
  }
}

void run(const cli::Options& options) {
  check_inputs(options);
  const cli::Method method = cli::make_method(options.method);
  io::OutputFile output(options.output, remove_when_stopped);

  std::string report;
  if (options.command == cli::Command::config) {
    output.write(io::config_to_toml(method.config.value()));
  } else {
    report = cli::process_events(options, method, output);
  }
  output.commit();
  std::fputs(report.c_str(), stderr);
}

}  // namespace

int main(int argc, char** argv) {
  occupy_closed_streams();
#if defined(__GLIBC__)
  // Handing each batch's memory back to the system would cost a tenth of the time.
  ::mallopt(M_TOP_PAD, 16 << 20);
#endif
  // A closed pipe and a file-size limit then show as errors of write().
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Batch systems end a job that is out of time with SIGXCPU, SIGUSR1 or SIGUSR2.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2}) {
    if (std::signal(signal, end_by_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  try {
    const auto parsed = cli::parse_command_line(argc, argv);
    if (const int* status = std::get_if<int>(&parsed)) return *status;
    run(std::get<cli::Options>(parsed));
    return 0;
  } catch (const io::PipeClosed&) {
    return 0;
  } catch (const std::bad_alloc&) {
    std::fputs("puppi: error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "puppi: error: %s\n", error.what());
  }
  return 1;
}
