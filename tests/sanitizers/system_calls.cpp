// Linked into the programs that use Qt, in a sanitizer's build only. Each function replaces the C library's.

#include <sys/types.h>

#include <cstdarg>

extern "C" {

/// Libraries stay loaded. Once Mesa's driver is gone, what its globals held looks leaked, by nobody that has a name.
int dlclose(void* /*library*/) { return 0; }

int __clone(int (*run)(void*), void* stack, int flags, void* argument, ...);

/// QProcess starts a child that shares the parent's memory until it execs. ThreadSanitizer takes that for a fork, and
/// forgets the parent's threads; so the call goes round it.
int clone(int (*run)(void*), void* stack, int flags, void* argument, ...) {
  std::va_list more;
  va_start(more, argument);
  auto* const parent_id = va_arg(more, pid_t*);
  auto* const storage = va_arg(more, void*);
  auto* const child_id = va_arg(more, pid_t*);
  va_end(more);
  return __clone(run, stack, flags, argument, parent_id, storage, child_id);
}
}
