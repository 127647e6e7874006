package threads

/*
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

#ifdef __GLIBC__
static int is_capped(int resource) {
	struct rlimit limit;
	return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

// A constructor, because the Go runtime starts threads before any Go code runs.
__attribute__((constructor)) static void shrink_threads(void) {
	pthread_attr_t attributes;
	if ((is_capped(RLIMIT_AS) || is_capped(RLIMIT_DATA)) && pthread_attr_init(&attributes) == 0) {
		mallopt(M_ARENA_MAX, 1);
		pthread_attr_setstacksize(&attributes, 1 << 20);
		pthread_setattr_default_np(&attributes);
		pthread_attr_destroy(&attributes);
	}
}
#endif
*/
import "C"
