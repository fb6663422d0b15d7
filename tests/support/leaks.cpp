// LeakSanitizer calls this function by its name. HDF5 leaks a few blocks of its own each time that
// it refuses a damaged file.
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5\n"; }
