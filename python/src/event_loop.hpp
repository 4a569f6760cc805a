// The loop over a batch's events, with the GIL released.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <vector>

#include "events.hpp"
#include "puppi/errors.hpp"

namespace puppi::python {

/// Becomes puppi.InputError.
struct EventError : InputError {
  EventError(const InputError& error, std::size_t event_index)
      : InputError(error), event(event_index) {}

  std::size_t event;
};

/// Deals with one event after another, and must not touch Python.
using Worker = std::function<void(const Event&)>;

/// Hands out events in order, so every event before a failed one is still tried, and the failure
/// that is reported is the first whatever the number of threads.
class EventQueue {
 public:
  explicit EventQueue(const Events& events) : events_(events) {}

  /// False once nothing is left to do.
  bool run_next(const Worker& worker) {
    if (stopped_) return false;
    const std::size_t index = next_++;
    if (index >= events_.size()) return false;
    try {
      worker(events_[index]);
    } catch (const EventError&) {
      fail(index, std::current_exception());
    } catch (const InputError& error) {
      fail(index, std::make_exception_ptr(EventError(error, index)));
    } catch (...) {
      fail(index, std::current_exception());
    }
    return true;
  }

  void stop() { stopped_ = true; }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void fail(std::size_t index, const std::exception_ptr& failure) {
    stop();
    const std::lock_guard lock(mutex_);
    if (failure_ && failed_event_ < index) return;
    failure_ = failure;
    failed_event_ = index;
  }

  const Events& events_;
  std::atomic<std::size_t> next_{0};
  std::atomic<bool> stopped_{false};
  std::mutex mutex_;
  std::exception_ptr failure_;
  std::size_t failed_event_ = 0;
};

/// Takes part in the work, and looks out for Ctrl-C. True if a Python exception is now pending.
inline bool run_until_interrupted(EventQueue& queue, const Worker& worker) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds patience{200};
  auto next_check = Clock::now() + patience;
  while (queue.run_next(worker)) {
    if (Clock::now() < next_check) continue;
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) return true;
    next_check = Clock::now() + patience;
  }
  return false;
}

/// Runs each worker on a thread of its own, the first on the caller's.
inline void for_each_event(const Events& events, const std::vector<Worker>& workers) {
  EventQueue queue(events);
  std::vector<std::thread> pool;
  pool.reserve(workers.size());
  bool interrupted = false;
  {
    const nb::gil_scoped_release no_gil;
    try {
      for (std::size_t i = 1; i < workers.size(); ++i) {
        pool.emplace_back([&queue, &worker = workers[i]] {
          while (queue.run_next(worker)) {
          }
        });
      }
    } catch (const std::system_error&) {
      // Batch systems cap the number of threads. Those that did start share all the work.
    }
    interrupted = run_until_interrupted(queue, workers.front());
    queue.stop();
    for (std::thread& thread : pool) thread.join();
  }
  if (interrupted) throw nb::python_error();
  queue.rethrow_failure();
}

inline void for_each_event(const Events& events, const Worker& worker) {
  for_each_event(events, std::vector<Worker>{worker});
}

}  // namespace puppi::python
