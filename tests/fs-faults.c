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

   stalefile     The 3rd pread of results.h5, and each later one on that descriptor, gives ESTALE.
                 The file $FS_NEW, if it is given, replaces results.h5 at that moment.
   signal        The fsync of a temporary file raises the signal $FS_SIGNAL.

   These act on a merge's file, in the rank $FS_RANK or else in all:

   badopen, badread, badsync, badclose   That call fails with EIO.
   mpiopen       Opening fails with EIO inside MPI_File_open.
   mpiwrite      Writing elements fails with EIO inside MPI_File_write_at.
   mpilost       Those writes are dropped, and report success.
   mpisuper      Writing the superblock fails with EIO inside MPI_File_write_at.
   mpitrace      Nothing fails, but each write of elements appends "RANK BYTES" to $FS_MARK.

   $FS_NTH replaces the 3 above. Once a call has been made to fail, the link $FS_MARK exists. */
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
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

static int rank(void) { return number("OMPI_COMM_WORLD_RANK", number("PMI_RANK", 0)); }

static int on_this_rank(const char *fault) {
  return on(fault) && number("FS_RANK", rank()) == rank();
}

static int in_merge(const char *fault, int fd) {
  return on_this_rank(fault) && file_has(fd, "/.results.h5");
}

/* Which call of MPI-IO is under way. Any MPI passes its handles as integers or pointers. */
static enum { no_call, opening, writing } mpi_call;

int MPI_File_open(long ranks, const char *path, int mode, long hints, void *file) {
  mpi_call = opening;
  const int result = REAL(MPI_File_open)(ranks, path, mode, hints, file);
  mpi_call = no_call;
  return result;
}

int MPI_File_write_at(long file, long long offset, const void *bytes, int count, long type,
                      void *status) {
  mpi_call = writing;
  const int result = REAL(MPI_File_write_at)(file, offset, bytes, count, type, status);
  mpi_call = no_call;
  return result;
}

static int stale_descriptor = -1;

static int is_stale(int fd) {
  static int reads;
  if (on("stalefile") && file_has(fd, "/results.h5") && is_nth(&reads)) {
    char target[4096];
    snprintf(target, sizeof target, "%s/results.h5", getenv("FS_PATH"));
    if (getenv("FS_NEW")) rename(getenv("FS_NEW"), target);
    stale_descriptor = fd;
  }
  return fd == stale_descriptor;
}

static int lock_error(int fd) {
  return !file_has(fd, "") ? 0 : on("nolck") ? ENOLCK : on("nosys") ? ENOSYS : 0;
}

static int open_error(const char *path, int flags) {
  static int opened, made;
  if (flags & O_CREAT) delay(path_has(path, ""));
  if (path_has(path, "/.results.h5") &&
      (on_this_rank("badopen") || (on_this_rank("mpiopen") && mpi_call == opening))) {
    return EIO;
  }
  if (!path_has(path, "/tasks/")) return 0;
  if (on("stale") && !(flags & O_CREAT) && is_nth(&opened)) return ESTALE;
  return on("inodes") && (flags & O_CREAT) && ++made > number("FS_INODES", 0) ? EDQUOT : 0;
}

/* Returns 0 if the write is to go ahead, and else what it is to return. */
static ssize_t fake_write(int fd, size_t size, off_t offset) {
  static int writes;
  if (in_merge("nospace", fd) && ++writes > number("FS_WRITES", 0)) FAIL(ENOSPC);
  if (mpi_call != writing) return 0;
  if (in_merge(offset == 0 ? "mpisuper" : "mpiwrite", fd)) FAIL(EIO);
  if (offset > 0 && in_merge("mpilost", fd)) return strike(0), (ssize_t)size;
  if (offset > 0 && in_merge("mpitrace", fd)) {
    FILE *trace = fopen(getenv("FS_MARK"), "a");
    fprintf(trace, "%d %zu\n", rank(), size);
    fclose(trace);
  }
  return 0;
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
  if (on("signal") && file_has(fd, ".part")) raise(number("FS_SIGNAL", 0));
  if (in_merge("badsync", fd)) FAIL(EIO);
  if (on("nosync") && file_has(fd, "")) FAIL(EINVAL);
  if (on("lostsync") && file_has(fd, "/tasks/") && is_nth(&calls)) FAIL(EDQUOT);
  return REAL(fsync)(fd);
}

ssize_t read(int fd, void *bytes, size_t size) {
  if (in_merge("badread", fd)) FAIL(EIO);
  return REAL(read)(fd, bytes, size);
}

int close(int fd) {
  const int fails = in_merge("badclose", fd);
  if (fd == stale_descriptor) stale_descriptor = -1;
  const int result = REAL(close)(fd);
  if (fails) FAIL(EIO);
  return result;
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
  ssize_t pread##suffix(int fd, void *bytes, size_t size, off_t offset) {                   \
    if (is_stale(fd)) FAIL(ESTALE);                                                         \
    return REAL(pread##suffix)(fd, bytes, size, offset);                                    \
  }                                                                                         \
  ssize_t pwrite##suffix(int fd, const void *bytes, size_t size, off_t offset) {            \
    const ssize_t faked = fake_write(fd, size, offset);                                     \
    return faked ? faked : REAL(pwrite##suffix)(fd, bytes, size, offset);                   \
  }                                                                                         \
  ssize_t pwritev##suffix(int fd, const struct iovec *parts, int count, off_t offset) {     \
    size_t size = 0;                                                                        \
    for (int i = 0; i < count; ++i) size += parts[i].iov_len;                               \
    const ssize_t faked = fake_write(fd, size, offset);                                     \
    return faked ? faked : REAL(pwritev##suffix)(fd, parts, count, offset);                 \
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
