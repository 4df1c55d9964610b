"""Named POSIX semaphores, which Python has no public way to open."""

from cpython.exc cimport PyErr_SetFromErrno

cdef extern from *:
    """
    #ifdef _WIN32
    #define wgs_make_available(name) 0
    #else
    #include <errno.h>
    #include <semaphore.h>
    static int wgs_make_available(const char* name) {
        sem_t* semaphore = sem_open(name, 0);
        if (semaphore == SEM_FAILED) return -1;
        while (sem_trywait(semaphore) && errno == EINTR) continue;
        sem_post(semaphore);
        return sem_close(semaphore);
    }
    #endif
    """
    int wgs_make_available(const char* name) noexcept


def make_available(bytes name):
    """Set a semaphore to 1, whether it was 0 or 1. No living process may be using it."""
    if wgs_make_available(name):
        PyErr_SetFromErrno(OSError)
