//go:build cgo && !nogl

package render

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>

// libEGL is loaded when it is wanted, so that the window runs on systems without it.
static void *(*lookup)(const char *);
static void *display;

enum {
	EGL_NONE = 0x3038,
	EGL_OPENGL_API = 0x30A2,
	EGL_CONTEXT_MAJOR_VERSION = 0x3098,
	EGL_CONTEXT_MINOR_VERSION = 0x30FB,
	EGL_PLATFORM_SURFACELESS_MESA = 0x31DD,
};

static void *eglFunction(const char *name) { return lookup(name); }

static const char *openDisplay(void) {
	void *library = dlopen("libEGL.so.1", RTLD_NOW);
	if (!library || !(lookup = dlsym(library, "eglGetProcAddress"))) return "libEGL is not installed";
	void *(*getDisplay)(unsigned, void *, const int32_t *) = lookup("eglGetPlatformDisplayEXT");
	unsigned (*initialize)(void *, int32_t *, int32_t *) = lookup("eglInitialize");
	display = getDisplay ? getDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL) : NULL;
	return display && initialize(display, NULL, NULL) ? NULL : "EGL has no driver that works without a display";
}

static int chooseOpenGL(void) {
	unsigned (*bindAPI)(unsigned) = lookup("eglBindAPI");
	return bindAPI(EGL_OPENGL_API);
}

static void *createContext(void) {
	const int32_t version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
	void *(*create)(void *, void *, void *, const int32_t *) = lookup("eglCreateContext");
	return chooseOpenGL() ? create(display, NULL, NULL, version) : NULL;
}

static int makeCurrent(void *context) {
	unsigned (*make)(void *, void *, void *, void *) = lookup("eglMakeCurrent");
	return chooseOpenGL() && make(display, NULL, NULL, context);
}

static void destroyContext(void *context) {
	unsigned (*destroy)(void *, void *) = lookup("eglDestroyContext");
	destroy(display, context);
}
*/
import "C"

import (
	"errors"
	"sync"
	"unsafe"

	"github.com/go-gl/gl/v3.3-core/gl"
)

var (
	openDisplay = sync.OnceValue(func() error {
		if cause := C.openDisplay(); cause != nil {
			return errors.New(C.GoString(cause))
		}
		return nil
	})
	loadFunctions = sync.OnceValue(func() error {
		return gl.InitWithProcAddrFunc(func(name string) unsafe.Pointer {
			text := C.CString(name)
			defer C.free(unsafe.Pointer(text))
			return C.eglFunction(text)
		})
	})
)

// NewHeadless makes a renderer for a program with no window. It needs no display.
func NewHeadless() (*Renderer, error) {
	if err := openDisplay(); err != nil {
		return nil, noOpenGL(err)
	}
	handle := C.createContext()
	if handle == nil {
		return nil, noOpenGL(errNoContext)
	}
	return newRenderer(eglContext{handle})
}

type eglContext struct{ handle unsafe.Pointer }

func (c eglContext) acquire() error {
	if C.makeCurrent(c.handle) == 0 {
		return errNoContext
	}
	return loadFunctions()
}

func (eglContext) release()   { C.makeCurrent(nil) }
func (c eglContext) destroy() { C.destroyContext(c.handle) }
