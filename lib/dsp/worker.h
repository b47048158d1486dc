#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace rt60 {

/// Runs one job again and again: in a thread of its own for live input, which must not wait for it, and otherwise on
/// the spot, so that a file gives the same results on every run.
///
/// What the job touches belongs to it from start() until busy() is false or wait() returns. Make the worker the last
/// member of its owner, so that it is the first to be destroyed.
class Worker {
 public:
  /// `job` must not throw.
  Worker(std::function<void()> job, bool threaded);
  /// Waits for a job in progress.
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// Only while not busy(). Does not allocate.
  void start();
  [[nodiscard]] bool busy() const { return busy_; }
  void wait();

 private:
  void serve();

  std::function<void()> job_;
  std::mutex mutex_;  // Never held while the job runs.
  std::condition_variable changed_;
  std::atomic<bool> busy_ = false;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace rt60
