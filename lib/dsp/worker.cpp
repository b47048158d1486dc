#include "dsp/worker.h"

#include <csignal>
#include <utility>

#include "core/float_environment.h"

namespace rt60 {
namespace {

/// Blocks signals while in scope. A thread started meanwhile inherits that, and so never takes one meant for the host.
class BlockedSignals {
 public:
  BlockedSignals() {
    sigset_t all;
    sigfillset(&all);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) {
      sigdelset(&all, fault);
    }
    pthread_sigmask(SIG_SETMASK, &all, &hosts_);
  }
  ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &hosts_, nullptr); }
  BlockedSignals(const BlockedSignals&) = delete;
  BlockedSignals& operator=(const BlockedSignals&) = delete;

 private:
  sigset_t hosts_{};
};

}  // namespace

Worker::Worker(std::function<void()> job, bool threaded) : job_(std::move(job)) {
  if (threaded) {
    const BlockedSignals blocked;
    thread_ = std::thread(&Worker::serve, this);
  }
}

Worker::~Worker() {
  if (!thread_.joinable()) {
    return;
  }
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Worker::start() {
  if (!thread_.joinable()) {
    job_();
    return;
  }
  {
    const std::scoped_lock lock(mutex_);
    busy_ = true;
  }
  changed_.notify_all();
}

void Worker::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !busy_; });
}

void Worker::serve() {
  const FloatEnvironment environment;
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return busy_ || closing_; });
    if (closing_) {
      return;
    }
    lock.unlock();
    job_();
    lock.lock();
    busy_ = false;
    changed_.notify_all();
  }
}

}  // namespace rt60
