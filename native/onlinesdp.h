/* OnlineSdp from C: keeps sum x_i A_i >= B (as semidefinite matrices) at low cost while B grows, and never lowers x.
 *
 * Create a handle, add the variables, then take steps. Indices start at 0. The library keeps no pointer that it is given.
 * What it lends through a pointer is valid until the next call on that handle.
 * One call at a time may use a handle, from any thread; separate handles run in parallel.
 * A call that does not return ONLINESDP_OK leaves the solution and the target as they were. */
#ifndef ONLINESDP_H
#define ONLINESDP_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A handle is a number that is looked up, never dereferenced and never given out twice. */
typedef struct onlinesdp onlinesdp;

/* What the functions return. */
enum {
    ONLINESDP_OK = 0,
    ONLINESDP_INFEASIBLE = 1,   /* nothing covers the step; ONLINESDP_DIRECTION proves it */
    ONLINESDP_CANCELLED = 2,
    ONLINESDP_BAD_INPUT = 3,    /* a bad argument, data that is not a covering problem, or a size past a limit or the available memory */
    ONLINESDP_BAD_HANDLE = 4,   /* null, destroyed, never created, or of a kind that does not have this call */
    ONLINESDP_BUSY = 5,         /* another thread is in a call on this handle */
    ONLINESDP_TOO_LATE = 6,     /* only allowed before the first accepted step */
    ONLINESDP_PRECISION = 7,    /* double precision cannot decide whether the step is covered */
    ONLINESDP_NO_BACKEND = 8,   /* the back end that the options name is not installed */
    ONLINESDP_CHECKPOINT = 9,   /* the file cannot be read or written, is damaged, or belongs to another problem */
    ONLINESDP_NO_MEMORY = 10,   /* an allocation failed without warning; destroy the handle */
    ONLINESDP_INTERNAL = 11     /* a fault in the library; destroy the handle */
};

enum { ONLINESDP_LEAN = 0, ONLINESDP_PAPER = 1 };
enum { ONLINESDP_AUTO = 0, ONLINESDP_MKL = 1, ONLINESDP_OPENBLAS = 2, ONLINESDP_MANAGED = 3 };

/* Zero is the default of every field. */
typedef struct onlinesdp_options {
    int32_t policy;
    int32_t backend;
    int32_t threads;    /* the most that a step may use; 0 for as many as its size repays */
    int32_t integer;    /* not 0 to buy whole units only */
    int64_t seed;       /* of the rounding */
    double tolerance;   /* the relative error that entries may carry, up to 0.05; 0 for 1e-5 */
} onlinesdp_options;

/* The forms of a symmetric matrix of dimension m. An array that a form does not mention must be null. */
enum {
    ONLINESDP_DENSE = 1,     /* m * m values */
    ONLINESDP_DIAGONAL = 2,  /* m values; or value[k] at (row[k], row[k]) */
    ONLINESDP_ENTRIES = 3,   /* value[k] at (row[k], column[k]), each off-diagonal pair once, in either triangle */
    ONLINESDP_FACTORS = 4    /* the sum of g g' over vectors g: m values for each, one after another; or one sparse g with value[k] at row[k];
                                or several, with column[k] naming the vector, in ascending order */
};

typedef struct onlinesdp_matrix {
    int32_t form;
    int32_t count;      /* the length of each array that is not null */
    const double *value;
    const int32_t *row;
    const int32_t *column;
} onlinesdp_matrix;

typedef struct onlinesdp_state {
    int64_t steps;      /* accepted ones */
    double cost;        /* of what is bought beyond the owned amounts */
    double lower_bound; /* no cover of the steps by the variables so far costs less, even with hindsight */
    int32_t variables;
    int32_t dimension;
    int32_t policy;
    int32_t backend;    /* the one in use, never ONLINESDP_AUTO */
} onlinesdp_state;

/* The arrays that onlinesdp_get_array copies, with n variables and dimension m. */
enum {
    ONLINESDP_SOLUTION = 1,          /* n values: x */
    ONLINESDP_DIRECTION = 2,         /* after an infeasible step, quote or plan, a value for each of its dimensions: a unit vector
                                        along which no x reaches it */
    ONLINESDP_DUAL = 3,              /* m * m values: the Y behind the lower bound; onlinesdp_get_dual has the separate demands' too */
    ONLINESDP_DUAL_DIAGONAL = 4,     /* m values: its diagonal, which is all of it in a diagonal problem */
    ONLINESDP_BOUND_MULTIPLIERS = 5  /* n values: the z that goes with Y */
};

/* The target of onlinesdp_grow, in place of a variable. */
enum { ONLINESDP_TARGET = -1 };

/* Entries of a growth: value[k] is at column[k] for variable owner[k]. All others are zero. */
typedef struct onlinesdp_entries {
    int32_t count;
    const int32_t *owner;
    const int32_t *column;
    const double *value;
} onlinesdp_entries;

enum { ONLINESDP_ADD = 1, ONLINESDP_RAISE = 2, ONLINESDP_REQUIRE = 3, ONLINESDP_GROW = 4 };

/* Any step. ONLINESDP_GROW has rows and factors, and a variable may be in only one of them. The other kinds have only a matrix. */
typedef struct onlinesdp_step {
    int32_t kind;
    const onlinesdp_matrix *matrix;
    onlinesdp_entries rows;     /* as for onlinesdp_grow, which multiplies out a factored matrix */
    onlinesdp_entries factors;  /* the new last entry of factor column[k] of a factored or zero matrix; a factor past its last is a new one */
} onlinesdp_step;

/* Starts a problem with no variables. Options may be null. On failure *handle is null. */
int32_t onlinesdp_create(int32_t dimension, const onlinesdp_options *options, onlinesdp **handle);

/* The same, for a handle that buys nothing: it checks and keeps its steps for onlinesdp_plan, even those that nothing covers.
 * It has no solution, dual, quote, advice or checkpoint, and of the options it uses the back end, the threads and the tolerance. */
int32_t onlinesdp_create_offline(int32_t dimension, const onlinesdp_options *options, onlinesdp **handle);

/* Adds a variable with a positive semidefinite matrix, before or between steps. Pass INFINITY for no upper bound. The lower bound may fall. */
int32_t onlinesdp_add_variable(onlinesdp *handle, const onlinesdp_matrix *matrix, double cost, double upper);

/* The same, with an amount that x starts at free of charge, and a name for messages, in UTF-8 or null. */
int32_t onlinesdp_add_candidate(onlinesdp *handle, const onlinesdp_matrix *matrix, double cost, double upper, double owned, const char *name);

/* Ends the first variables, which onlinesdp_load must be given again; a checkpoint holds the later ones.
 * This call is optional: an accepted step, advice and a load each end them too. */
int32_t onlinesdp_start(onlinesdp *handle);

/* A step: raises the target by a positive semidefinite matrix, and covers it. */
int32_t onlinesdp_add(onlinesdp *handle, const onlinesdp_matrix *increment);

/* A step: replaces the target by one that dominates it, and covers that. */
int32_t onlinesdp_raise(onlinesdp *handle, const onlinesdp_matrix *target);

/* A step: covers a positive semidefinite matrix by itself, from now on. It does not join the target. */
int32_t onlinesdp_require(onlinesdp *handle, const onlinesdp_matrix *demand);

/* A step: adds a dimension. The new last row of the matrix of variable owner[k] has value[k] at column[k], and is otherwise zero. */
int32_t onlinesdp_grow(onlinesdp *handle, int32_t count, const int32_t *owner, const int32_t *column, const double *value);

/* Takes a step of any kind. */
int32_t onlinesdp_take(onlinesdp *handle, const onlinesdp_step *step);

/* The next two calls change nothing, and give a result: a new handle to read with onlinesdp_get_state, _size and _array, and to destroy.
 * On failure *result is null. */

/* The state and the solution that the step would give, bit for bit, if it were taken next. */
int32_t onlinesdp_quote(onlinesdp *handle, const onlinesdp_step *step, onlinesdp **result);

/* A fractional cover of all the steps at once, with its dual. It ends when cost <= (1 + gap) * lower_bound. If it stalls, is cancelled or
 * runs out of seconds (INFINITY for no limit), it still returns ONLINESDP_OK, with the best pair so far. */
int32_t onlinesdp_plan(onlinesdp *handle, double gap, double seconds, onlinesdp **result);

/* Leans later purchases towards x, which has a value for each variable. The trust is from 0, which ignores it, to 1; 0.5 is usual. */
int32_t onlinesdp_advise(onlinesdp *handle, const double *x, int32_t count, double trust);

/* Spends up to about a third of the work so far on a better lower bound. */
int32_t onlinesdp_improve_bound(onlinesdp *handle);

/* Stops another thread's step, quote or onlinesdp_improve_bound on this handle, which then returns ONLINESDP_CANCELLED, or ends its plan.
 * It does nothing to later calls. It is never ONLINESDP_BUSY, and is not safe in a signal handler. */
int32_t onlinesdp_cancel(onlinesdp *handle);

int32_t onlinesdp_get_state(onlinesdp *handle, onlinesdp_state *state);

/* These two fields of the state. Unlike onlinesdp_get_state, it does not first do the work of taking in new variables. */
int32_t onlinesdp_get_size(onlinesdp *handle, int32_t *variables, int32_t *dimension);

/* Lends a variable's name, or null if it has none. */
int32_t onlinesdp_get_name(onlinesdp *handle, int32_t variable, const char **name);

/* Lends a part of the dual as ONLINESDP_DENSE, _DIAGONAL or _FACTORS, without indices. Part 0 is Y, with *step 0. Each later part goes with
 * the separate demand that first came at *step, counted from 1. Past the last part, *step is -1. */
int32_t onlinesdp_get_dual(onlinesdp *handle, int32_t part, int64_t *step, onlinesdp_matrix *matrix);

/* Copies an array into a buffer with room for `capacity` values. If that is too few, nothing is written. */
int32_t onlinesdp_get_array(onlinesdp *handle, int32_t array, double *buffer, int64_t capacity);

/* Writes a checkpoint atomically. The path is UTF-8. */
int32_t onlinesdp_save(onlinesdp *handle, const char *path);

/* Resumes from a checkpoint, on a handle that has the same first dimension, first variables, policy and rounding, and has accepted no step.
 * The checkpoint's later variables and advice replace the handle's. */
int32_t onlinesdp_load(onlinesdp *handle, const char *path);

/* Frees the handle. While another thread is using it, this is ONLINESDP_BUSY and frees nothing. */
int32_t onlinesdp_destroy(onlinesdp *handle);

/* Why this thread's last failed call failed, in UTF-8; never null. It is valid until the thread's next failure or its end. */
const char *onlinesdp_last_error(void);

#ifdef __cplusplus
}
#endif

#endif
