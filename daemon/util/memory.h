/* Keeps the daemon alive under a memory limit, by refusing what it has no room for. */
#pragma once

#include "protocol/error.h"

/* Call it before the first thread starts. */
void memory_init(void);
/* Gives the heap's free pages back to the kernel. */
void memory_trim(void);
/*
 * Fails with -ENOMEM unless `bytes` can be allocated and a reserve is still left. The reserve lets
 * the daemon read the next call, and make the small allocations that cannot be refused.
 */
int memory_check(size_t bytes, struct error *error);
/* The same, but a small allocation may come out of the reserve, which saves the system calls. */
int memory_check_large(size_t bytes, struct error *error);
