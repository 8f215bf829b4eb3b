/*
 * Nap's C interface, version 1: makes a C or Fortran routine into a Tcl command on NAOs.
 *
 * It needs no other header and no library, not even Tcl's. A later version 1.x only adds members
 * to the end of NapInterface.
 */
#ifndef NAP_H
#define NAP_H

#define NAP_INTERFACE_VERSION "1.0"

typedef struct NapArgument {
    const char *name; /* for error messages */
    const char *type; /* "c8" to "f64", or "void" for any */
    int is_inout;     /* whether the routine changes the caller's array */
} NapArgument;

typedef struct NapRoutine {
    const char *command;
    const char *version;
    int count;
    const NapArgument *arguments;
    void (*call)(void **elements); /* gets the address of each argument's elements */
} NapRoutine;

typedef struct NapInterface {
    int (*define)(const struct NapInterface *nap, void *interp, const NapRoutine *routine);
} NapInterface;

/* The start of an interpreter and of its stubs table, which Tcl keeps fixed for extensions. */
typedef struct NapTclStubs {
    int magic;
    void *hooks;
    void (*provide)(void);
    const char *(*require)(void *interp, const char *name, const char *version, int exact,
                           void *data);
} NapTclStubs;

typedef struct NapTclInterp {
    char *result;
    void (*free_result)(char *);
    int error_line;
    const NapTclStubs *stubs;
} NapTclInterp;

/*
 * Defines a command, a package of its name, and the variable <command>_version. Call it from a
 * library's <Name>_Init function, and return its result.
 */
static inline int Nap_DefineRoutine(void *interp, const NapRoutine *routine)
{
    const NapTclStubs *tcl = ((const NapTclInterp *) interp)->stubs;
    const NapInterface *nap = 0;

    if (!tcl->require(interp, "nap", 0, 0, 0)
        || !tcl->require(interp, "nap::c", NAP_INTERFACE_VERSION, 0, &nap)) {
        return 1;
    }
    return nap->define(nap, interp, routine);
}

#endif
