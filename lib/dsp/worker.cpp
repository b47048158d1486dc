#include "dsp/worker.h"

#include <utility>

#include "core/denormals.h"

namespace rt60 {

Worker::Worker(std::function<void()> job, bool threaded) : job_(std::move(job)) {
  if (threaded) {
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
  const FlushDenormals guard;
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
