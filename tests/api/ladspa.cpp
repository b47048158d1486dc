// The LADSPA plugin as its hosts use it.

#include <dlfcn.h>
#include <ladspa.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pthread.h>
#include <array>
#include <limits>
#include <string_view>

#include "dereverb/dereverberator.h"
#include "support/allocations.h"
// Last, for Check's macros.
#include "support/lib_test.h"

using namespace rt60::test;

namespace {

constexpr int rate = 16000;

const LADSPA_Descriptor* descriptor_at(unsigned long index) {
  void* library = dlopen(RT60_LADSPA, RTLD_NOW);
  ck_assert_msg(library != nullptr, "%s", dlerror());
  return reinterpret_cast<LADSPA_Descriptor_Function>(dlsym(library, "ladspa_descriptor"))(index);
}

using Channels = std::vector<Signal>;

class Plugin {
 public:
  explicit Plugin(std::size_t channels, int at_rate = rate)
      : descriptor_(*descriptor_at(channels - 1)), handle_(descriptor_.instantiate(&descriptor_, at_rate)) {
    for (std::size_t index = 0; index < controls.size(); ++index) {
      descriptor_.connect_port(handle_, 2 * channels + index, &controls.at(index));
    }
    activate();
  }
  ~Plugin() { descriptor_.cleanup(handle_); }
  Plugin(const Plugin&) = delete;
  Plugin& operator=(const Plugin&) = delete;

  void activate() { descriptor_.activate(handle_); }

  /// In blocks of many sizes. With `crossed`, each channel goes to the other's place in `out`, which may be `in`.
  void run(Channels& in, Channels& out, bool crossed = false) {
    constexpr std::array<std::size_t, 6> sizes{1, 0, 64, 1025, 37, 5000};
    const std::size_t channels = in.size();
    for (std::size_t done = 0, turn = 0; done < in[0].size(); ++turn) {
      const std::size_t count = std::min(sizes.at(turn % sizes.size()), in[0].size() - done);
      for (std::size_t channel = 0; channel < channels; ++channel) {
        descriptor_.connect_port(handle_, channel, &in[channel][done]);
        descriptor_.connect_port(handle_, channels + channel, &out[crossed ? channels - 1 - channel : channel][done]);
      }
      descriptor_.run(handle_, count);
      done += count;
    }
  }

  Signal output(Channels sound) {
    run(sound, sound);
    return interleave(sound);
  }

  std::array<float, 4> controls{1, 1, 1, 0};

 private:
  const LADSPA_Descriptor& descriptor_;
  LADSPA_Handle handle_;
};

Channels talk(std::size_t channels, int at_rate = rate) {
  Channels sound;
  while (sound.size() < channels) {
    sound.push_back(talk_in_room(3, at_rate, 0.6, sound.size() + 1));
  }
  return sound;
}

}  // namespace

TEST_ROWS(the_ports_have_their_names_and_everything_is_on_by_default, 2) {
  const LADSPA_Descriptor& descriptor = *descriptor_at(row);
  CHECK(descriptor.Label == std::string_view(row == 0 ? "rt60_dereverb_mono" : "rt60_dereverb_stereo"));
  CHECK(descriptor.Properties == LADSPA_PROPERTY_HARD_RT_CAPABLE && descriptor_at(2) == nullptr);
  unsigned long port = 2 * (row + 1);
  for (const std::string_view name : {"Amount", "Denoise", "Keep loudness"}) {
    CHECK(descriptor.PortNames[port] == name);
    CHECK(LADSPA_IS_HINT_DEFAULT_1(descriptor.PortRangeHints[port++].HintDescriptor));
  }
  CHECK(descriptor.PortNames[port] == std::string_view("latency") && descriptor.PortCount == port + 1);
  CHECK(descriptor.PortDescriptors[port] == (LADSPA_PORT_CONTROL | LADSPA_PORT_OUTPUT));
  CHECK(descriptor.instantiate(&descriptor, 4000) == nullptr && descriptor.instantiate(&descriptor, -1UL) == nullptr);
}

TEST_ROWS(it_gives_the_librarys_samples_in_any_blocks_and_in_place_or_not, 2) {
  Channels sound = talk(row + 1);
  rt60::dereverb::Dereverberator library({.rate = rate, .channels = row + 1},
                                         {.amount = 0.75, .denoise = 0.5, .keep_loudness = true});
  Signal expected(sound.size() * sound[0].size());
  library.process(interleave(sound), expected);

  Plugin plugin(row + 1);
  plugin.controls = {0.75, 0.5, 1, 0};
  Channels apart = sound;
  plugin.run(sound, apart);
  CHECK(interleave(apart) == expected && plugin.controls[3] == static_cast<float>(library.latency()));
  plugin.activate();  // Which must forget the first run.
  plugin.run(sound, sound, true);
  CHECK(interleave({sound.rbegin(), sound.rend()}) == expected);
}

TEST(controls_out_of_range_are_taken_at_its_ends) {
  Plugin wild(1);
  Plugin tame(1);
  wild.controls = {std::numeric_limits<float>::quiet_NaN(), 7, -1, 0};
  tame.controls = {1, 1, 0, 0};
  CHECK(wild.output(talk(1)) == tame.output(talk(1)));
}

#ifndef RT60_SANITIZED  // The sanitizers lock and call the system for themselves.
namespace {
long locks = 0;
}

extern "C" int pthread_mutex_lock(pthread_mutex_t* mutex) {
  ++locks;
  return reinterpret_cast<decltype(&pthread_mutex_lock)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"))(mutex);
}

TEST_ROWS(run_neither_allocates_nor_locks_nor_calls_the_system, 4) {
  const int at_rate = row < 2 ? 48000 : 44100;
  Channels sound = talk(row % 2 + 1, at_rate);
  sound[0][at_rate] = std::numeric_limits<float>::infinity();
  const long locks_at_first = locks;
  Plugin plugin(sound.size(), at_rate);
  CHECK(locks > locks_at_first);  // FFTW's planner takes one, which shows that the plugin's are counted.
  const pid_t child = fork();
  if (child == 0) {
    const std::pair before(allocations(), locks);
    // The kernel now ends this process at any call but read, write and exit. An emulator may not offer that.
    prctl(PR_SET_SECCOMP, SECCOMP_MODE_STRICT);
    plugin.run(sound, sound);
    plugin.controls = {-2, std::numeric_limits<float>::quiet_NaN(), 0, 0};
    plugin.run(sound, sound);
    syscall(SYS_exit, std::pair(allocations(), locks) == before ? 0 : 1);
  }
  int status = -1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}
#endif
