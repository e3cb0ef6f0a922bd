/* The functions of libsndfile that pxemu uses, each passing its call on to the library, which is
 * loaded by the first. Linked in the usual way, it and its seven codecs would take a quarter of the
 * time of a short `pxemu run`. If it is missing, no file opens and sf_strerror says why. */
#include <dlfcn.h>
#include <sndfile.h>
#include <unistd.h>

#define LIBRARY "libsndfile.so.1"
#define REAL(name) ((__typeof__(&(name)))find(#name))

static void *find(const char *name) {
    void *library = dlopen(LIBRARY, RTLD_LAZY | RTLD_NODELETE);
    void *function = library ? dlsym(library, name) : NULL;
    if (library) {
        dlclose(library);
    }
    return function;
}

SNDFILE *sf_open(const char *path, int mode, SF_INFO *sfinfo) {
    return REAL(sf_open) ? REAL(sf_open)(path, mode, sfinfo) : NULL;
}

SNDFILE *sf_open_fd(int fd, int mode, SF_INFO *sfinfo, int close_desc) {
    if (REAL(sf_open_fd)) {
        return REAL(sf_open_fd)(fd, mode, sfinfo, close_desc);
    }
    if (close_desc) {
        close(fd);
    }
    return NULL;
}

int sf_error(SNDFILE *sndfile) {
    return REAL(sf_error) ? REAL(sf_error)(sndfile) : SF_ERR_UNRECOGNISED_FORMAT;
}

const char *sf_strerror(SNDFILE *sndfile) {
    return REAL(sf_strerror) ? REAL(sf_strerror)(sndfile)
                             : LIBRARY " cannot be loaded; install libsndfile";
}

/* The rest are called only once a file has been opened. */

const char *sf_error_number(int errnum) {
    return REAL(sf_error_number)(errnum);
}

int sf_command(SNDFILE *sndfile, int command, void *data, int datasize) {
    return REAL(sf_command)(sndfile, command, data, datasize);
}

sf_count_t sf_seek(SNDFILE *sndfile, sf_count_t frames, int whence) {
    return REAL(sf_seek)(sndfile, frames, whence);
}

sf_count_t sf_readf_float(SNDFILE *sndfile, float *ptr, sf_count_t frames) {
    return REAL(sf_readf_float)(sndfile, ptr, frames);
}

sf_count_t sf_writef_float(SNDFILE *sndfile, const float *ptr, sf_count_t frames) {
    return REAL(sf_writef_float)(sndfile, ptr, frames);
}

sf_count_t sf_write_short(SNDFILE *sndfile, const short *ptr, sf_count_t items) {
    return REAL(sf_write_short)(sndfile, ptr, items);
}

int sf_close(SNDFILE *sndfile) {
    return REAL(sf_close)(sndfile);
}
