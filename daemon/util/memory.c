#include "daemon/util/memory.h"

#include <malloc.h>
#include <sys/mman.h>

#include "protocol/names.h"

/* sd-bus drops the connection if it has no room for a message, so the largest valid call must fit.
 */
#define RESERVE (LIMIT_ANIMATION_BYTES + (1U << 20))
#define OWN_MAPPING_FROM (128 << 10)

void memory_init(void)
{
#ifdef __GLIBC__
    /* glibc would map an arena of 64 MiB for each thread, and the workers hardly allocate. */
    mallopt(M_ARENA_MAX, 1);
    /* A fixed threshold returns a freed picture to the kernel, where memory_check() can see it. */
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_FROM);
#endif
}

void memory_trim(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

int memory_check(size_t bytes, struct error *error)
{
    size_t size = bytes + RESERVE;
    void *probe = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (probe == MAP_FAILED)
        return error_set(error, ENOMEM,
                         "ledd is short of memory; clear some layers, or raise its limit");
    munmap(probe, size);
    return 0;
}

int memory_check_large(size_t bytes, struct error *error)
{
    return bytes < OWN_MAPPING_FROM ? 0 : memory_check(bytes, error);
}
