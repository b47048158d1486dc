#include "dsp/worker.h"

#include <csignal>
#include <semaphore>
#include <thread>

#include "support/lib_test.h"

namespace rt60::test {

TEST(a_plain_worker_has_done_its_job_when_start_returns) {
  std::thread::id ran_in;
  Worker worker([&] { ran_in = std::this_thread::get_id(); }, false);
  worker.start();
  CHECK(!worker.busy());
  CHECK(ran_in == std::this_thread::get_id());
}

// The job cannot end until start() has returned, so a worker that waited for it would hang.
TEST(a_threaded_worker_does_not_hold_up_its_caller) {
  std::binary_semaphore may_end(0);
  int runs = 0;
  Worker worker(
      [&] {
        may_end.acquire();
        ++runs;
      },
      true);
  for (int round = 1; round <= 100; ++round) {
    worker.start();
    CHECK(worker.busy());
    may_end.release();
    worker.wait();
    CHECK(runs == round);
  }
}

TEST(a_workers_thread_leaves_signals_to_the_host) {
  const auto blocks_interrupts = [] {
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
    return sigismember(&blocked, SIGINT) == 1;
  };
  const bool before = blocks_interrupts();
  bool in_worker = false;
  Worker worker([&] { in_worker = blocks_interrupts(); }, true);
  worker.start();
  worker.wait();
  CHECK(in_worker && blocks_interrupts() == before);
}

}  // namespace rt60::test
