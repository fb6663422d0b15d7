/* Makes file-system calls fail as they do on NFS and Lustre. tools/harness.py builds and preloads it.

   It acts on paths that contain $FS_PATH. $FS_FAULT is a list of:

   nolck, nosys  flock and fcntl locks fail with ENOLCK or ENOSYS.
   nolink        link fails with EPERM.
   nosync        fsync fails with EINVAL.
   nofalloc      fallocate fails with EOPNOTSUPP.
   retransmit    The 3rd rename of a task file is done, but reports ENOENT (see BUGS in rename(2)).
   stale         The 3rd opening of a task file for reading gives ESTALE, once.
   lostsync      The 3rd fsync of a task file gives EDQUOT.
   readdir       readdir in tasks/ fails with EIO after 25 calls.
   inodes        Creating a task file gives EDQUOT once this process has made $FS_INODES.
   nospace       pwrite to a merge's file gives ENOSPC after $FS_WRITES calls, in the rank $FS_RANK
                 or else in all, although the room was reserved.
   slow          Each create, fsync, rename and unlink takes 20 ms longer.

   $FS_NTH replaces the 3 above. Once a call has been made to fail, the link $FS_MARK exists. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))
#define FAIL(error) return strike(error), -1

static void strike(int error) {
  if (getenv("FS_MARK")) (void)!symlink(".", getenv("FS_MARK"));
  errno = error;
}

static int on(const char *fault) {
  const char *faults = getenv("FS_FAULT");
  return faults && strstr(faults, fault);
}

static int number(const char *name, int otherwise) {
  return getenv(name) ? atoi(getenv(name)) : otherwise;
}

static int path_has(const char *path, const char *part) {
  const char *folder = getenv("FS_PATH");
  return folder && strstr(path, folder) && strstr(path, part);
}

static int file_has(int fd, const char *part) {
  char link[64], path[4096] = "";
  sprintf(link, "/proc/self/fd/%d", fd);
  return readlink(link, path, sizeof path - 1) > 0 && path_has(path, part);
}

static int is_nth(int *calls) { return ++*calls == number("FS_NTH", 3); }

static void delay(int ours) {
  if (ours && on("slow")) usleep(20000);
}

static int lock_error(int fd) {
  return !file_has(fd, "") ? 0 : on("nolck") ? ENOLCK : on("nosys") ? ENOSYS : 0;
}

static int open_error(const char *path, int flags) {
  static int opened, made;
  if (flags & O_CREAT) delay(path_has(path, ""));
  if (!path_has(path, "/tasks/")) return 0;
  if (on("stale") && !(flags & O_CREAT) && is_nth(&opened)) return ESTALE;
  return on("inodes") && (flags & O_CREAT) && ++made > number("FS_INODES", 0) ? EDQUOT : 0;
}

static int is_full(int fd) {
  static int writes;
  const int rank = number("OMPI_COMM_WORLD_RANK", number("PMI_RANK", 0));
  return on("nospace") && number("FS_RANK", rank) == rank && file_has(fd, "/.results.h5") &&
         ++writes > number("FS_WRITES", 0);
}

int flock(int fd, int operation) {
  const int error = lock_error(fd);
  if (error) FAIL(error);
  return REAL(flock)(fd, operation);
}

int link(const char *from, const char *to) {
  if (on("nolink") && path_has(to, "")) FAIL(EPERM);
  return REAL(link)(from, to);
}

int unlink(const char *path) {
  delay(path_has(path, "") && access(path, F_OK) == 0);
  return REAL(unlink)(path);
}

int fsync(int fd) {
  static int calls;
  delay(file_has(fd, ""));
  if (on("nosync") && file_has(fd, "")) FAIL(EINVAL);
  if (on("lostsync") && file_has(fd, "/tasks/") && is_nth(&calls)) FAIL(EDQUOT);
  return REAL(fsync)(fd);
}

int rename(const char *from, const char *to) {
  static int calls;
  delay(path_has(to, ""));
  const int result = REAL(rename)(from, to);
  if (on("retransmit") && path_has(to, "/tasks/") && is_nth(&calls)) FAIL(ENOENT);
  return result;
}

/* The calls below have a second name, for code that is built with 64-bit offsets. */
#define CALLS(suffix)                                                                       \
  int fcntl##suffix(int fd, int command, ...) {                                             \
    va_list rest;                                                                           \
    va_start(rest, command);                                                                \
    void *argument = va_arg(rest, void *);                                                  \
    va_end(rest);                                                                           \
    const int locks = command == F_SETLK || command == F_SETLKW || command == F_GETLK;      \
    if (locks && lock_error(fd)) FAIL(lock_error(fd));                                      \
    return REAL(fcntl##suffix)(fd, command, argument);                                      \
  }                                                                                         \
  int open##suffix(const char *path, int flags, ...) {                                      \
    va_list rest;                                                                           \
    va_start(rest, flags);                                                                  \
    const int mode = va_arg(rest, int);                                                     \
    va_end(rest);                                                                           \
    const int error = open_error(path, flags);                                              \
    if (error) FAIL(error);                                                                 \
    return REAL(open##suffix)(path, flags, mode);                                           \
  }                                                                                         \
  int fallocate##suffix(int fd, int mode, off_t offset, off_t length) {                     \
    if (on("nofalloc")) FAIL(EOPNOTSUPP);                                                   \
    return REAL(fallocate##suffix)(fd, mode, offset, length);                               \
  }                                                                                         \
  ssize_t pwrite##suffix(int fd, const void *bytes, size_t size, off_t offset) {            \
    if (is_full(fd)) FAIL(ENOSPC);                                                          \
    return REAL(pwrite##suffix)(fd, bytes, size, offset);                                   \
  }                                                                                         \
  ssize_t pwritev##suffix(int fd, const struct iovec *parts, int count, off_t offset) {     \
    if (is_full(fd)) FAIL(ENOSPC);                                                          \
    return REAL(pwritev##suffix)(fd, parts, count, offset);                                 \
  }                                                                                         \
  struct dirent##suffix *readdir##suffix(DIR *folder) {                                     \
    static int calls;                                                                       \
    if (on("readdir") && file_has(dirfd(folder), "/tasks") && ++calls > 25) {               \
      return strike(EIO), NULL;                                                             \
    }                                                                                       \
    return REAL(readdir##suffix)(folder);                                                   \
  }

CALLS()
CALLS(64)
