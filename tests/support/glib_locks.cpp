// GLib's locks are futexes in a library without instrumentation, so ThreadSanitizer cannot see them. These stand in
// front of GLib's own functions and tell it what they order.

#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define GLIBS_OWN(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

void g_mutex_lock(GMutex* mutex) {
  static const auto own = GLIBS_OWN(g_mutex_lock);
  own(mutex);
  __tsan_acquire(mutex);
}

void g_mutex_unlock(GMutex* mutex) {
  static const auto own = GLIBS_OWN(g_mutex_unlock);
  __tsan_release(mutex);
  own(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  static const auto own = GLIBS_OWN(g_cond_wait);
  __tsan_release(mutex);
  own(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  static const auto own = GLIBS_OWN(g_cond_wait_until);
  __tsan_release(mutex);
  const gboolean signalled = own(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}
