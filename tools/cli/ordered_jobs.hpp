// Runs jobs side by side, and hands on their results and their exceptions in the order given.
#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <future>
#include <utility>

namespace puppi::cli {

template <class Output>
class OrderedJobs {
 public:
  /// `consume` runs on the calling thread. With one thread, so do the jobs.
  OrderedJobs(std::size_t threads, std::function<void(const Output&)> consume)
      : threads_(threads), consume_(std::move(consume)) {}

  /// Waits while all threads are busy, which bounds the memory.
  template <class Job>
  void submit(Job job) {
    if (threads_ == 1) return consume_(job());
    if (running_.size() == threads_) consume_oldest();
    running_.push_back(std::async(std::launch::async, std::move(job)));
  }

  void finish() {
    while (!running_.empty()) consume_oldest();
  }

 private:
  void consume_oldest() {
    consume_(running_.front().get());
    running_.pop_front();
  }

  std::size_t threads_;
  std::function<void(const Output&)> consume_;
  std::deque<std::future<Output>> running_;
};

}  // namespace puppi::cli
